-- The records at which the mode or the level changes, and the first of each stretch.
CREATE TEMP TABLE _changes AS
SELECT n, stretch, spell, clock_s, run_m, step_s, mode, mode_before, level, level_before
FROM _log
WHERE mode IS DISTINCT FROM mode_before OR level IS DISTINCT FROM level_before;
