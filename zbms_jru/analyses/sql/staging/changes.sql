-- One row per record at which the mode or the level changes, or becomes known.
--
-- Key: record_seq
-- Reads: _log
-- Made as: table
SELECT record_seq, stretch, standby_cycle, clock_s, run_m, step_s, mode, mode_before, level,
    level_before
FROM _log
WHERE mode IS DISTINCT FROM mode_before OR level IS DISTINCT FROM level_before
