-- One row per vehicle: at how many groups in the period it passed and failed each test of
-- odometry_acceptance, and the error that its wheel diameter explains.
--
-- Key: nid_engine
-- Reads: odometry_acceptance, odometry_links, odometry_residues
-- Made as: view
SELECT
    a.nid_engine,
    count(*) AS groups,
    count(*) FILTER (error_ok) AS error_passed,
    count(*) FILTER (NOT error_ok) AS error_failed,
    count(*) FILTER (interval_ok) AS interval_passed,
    count(*) FILTER (NOT interval_ok) AS interval_failed,
    count(*) FILTER (a.held) AS held,
    count(*) FILTER (NOT a.held) AS not_held,
    median(wheel_pct) AS wheel_pct,
    -- Each passage that is off is one of a link whose fault lies in the track.
    bool_and(k.finding IN ('misplaced_group', 'wrong_distance'))
        FILTER (abs(r.residue_m) > r.tolerance_m) AS only_track_errors
FROM odometry_acceptance a
JOIN odometry_residues r USING (dump, byte_offset, from_nid_c, from_nid_bg, nid_c, nid_bg)
JOIN odometry_links k USING (from_nid_c, from_nid_bg, nid_c, nid_bg)
GROUP BY a.nid_engine
ORDER BY a.nid_engine
