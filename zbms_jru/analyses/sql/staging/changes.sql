-- One row per record at which the mode or the level changes, or becomes known.
--
-- Key: record_seq
-- Reads: _log
-- Made as: table
SELECT
    record_seq, stretch, standby_cycle, clock_s, run_m, step_s, silence, mode_before, level_before,
    coalesce(l.mode, mode_before) AS mode,
    coalesce(l.level, level_before) AS level
FROM _log l
WHERE l.mode <> coalesce(mode_before, '') OR l.level <> coalesce(level_before, '')
