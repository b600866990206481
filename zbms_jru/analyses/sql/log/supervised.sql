-- The log with the speed monitoring values in force at each record. A hole may hide that they
-- changed, so after one they are unknown until the permitted speed is written again.
CREATE TEMP VIEW _supervised AS
SELECT
    l.*,
    CASE WHEN m.holes = l.holes THEN m.monitoring END AS monitoring,
    CASE WHEN m.holes = l.holes THEN m.permitted_kmh END AS permitted_kmh,
    CASE WHEN m.holes = l.holes THEN m.intervention_kmh END AS intervention_kmh,
    CASE WHEN m.holes = l.holes THEN m.target_kmh END AS target_kmh
FROM _log l
ASOF LEFT JOIN _monitoring m
    ON m.spell = CASE WHEN list_contains(speed_modes(), l.mode) THEN l.spell END AND m.n <= l.n;
