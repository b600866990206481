-- Changes to Trip mode with no emergency brake command in the log. Trip mode commands that brake
-- (4.4.13), so its record is lost, and `brakes` has no row for this trip.
CREATE TEMP VIEW _bare_trips AS
SELECT l.nid_engine, l.time
FROM _changes t
JOIN _log l USING (n)
ASOF LEFT JOIN (SELECT * FROM _braking WHERE brake = 'emergency') b
    ON b.stretch = t.stretch AND b.clock_s <= t.clock_s + evidence_s()
WHERE t.mode = 'TR' AND t.mode_before <> 'TR' AND in_period(l.time)
    AND NOT coalesce(b.held_n >= t.n, false)
ORDER BY t.n;
