-- The log with the speed monitoring values in force at each record.
CREATE TEMP VIEW _supervised AS
SELECT l.*, m.monitoring, m.permitted_kmh, m.intervention_kmh, m.target_kmh
FROM _log l
ASOF LEFT JOIN _monitoring m
    ON m.spell = CASE WHEN list_contains(speed_modes(), l.mode) THEN l.spell END AND m.n <= l.n;
