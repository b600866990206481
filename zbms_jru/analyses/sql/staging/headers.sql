-- One row per record, in no order: its header, with its place against the LRBG.
-- The package `log` makes the rows of `_log` from this.
--
-- Key: dump_number, byte_offset
-- Reads: _after_damage, _dump_traits, _odometer, records
-- Made as: view
SELECT
    -- The order of writing, vehicle by vehicle. The logs that name none come last.
    seq + if(log_engine IS NULL, 1::BIGINT << 48, 0) AS seq,
    t.dump_number, byte_offset, edition, log_engine AS nid_engine, topic, status,
    verified, conflict, speed_kmh, mode, level, o.odometer_cm, t.whole_seconds, t.regular,
    epoch_ms(time) AS time_ms,
    -- 4.0.0 may know the position only against the SOLR.
    coalesce(group_id(nid_c, nid_bg), group_id(solr_nid_c, solr_nid_bg)) AS lrbg,
    if(nid_bg IS NULL, d_solr_m, r.d_lrbg_m) AS d_lrbg_m,
    nullif(if(nid_bg IS NULL, q_dirsolr, q_dirlrbg), 2) AS orientation,
    nullif(if(nid_bg IS NULL, q_dsolr, q_dlrbg), 2) AS side,
    -- How far the front end is ahead of the group, as the train faces.
    if(if(nid_bg IS NULL, q_dirsolr + q_dsolr, q_dirlrbg + q_dlrbg) = 1, -1, 1)
        * if(nid_bg IS NULL, d_solr_m, r.d_lrbg_m) AS ahead_m,
    if(nid_bg IS NULL, solr_doubt_over_m, doubt_over_m)::FLOAT AS doubt_over_m,
    if(nid_bg IS NULL, solr_doubt_under_m, doubt_under_m)::FLOAT AS doubt_under_m,
    d.dump IS NOT NULL AS after_damage
FROM records r
LEFT JOIN _after_damage d USING (dump, byte_offset)
LEFT JOIN _odometer o USING (dump, byte_offset)
JOIN _dump_traits t ON t.dump = r.dump AND t.nid_engine IS NOT DISTINCT FROM r.log_engine
