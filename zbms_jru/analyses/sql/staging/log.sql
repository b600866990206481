-- One row per record, in the order of events: the log as every analysis reads it.
--
--   record_seq          the record's place in that order, counted through all vehicles
--   stretch             record_seq of the first record since a power-up or a long silence. No
--                       step looks outside a stretch, so a session may hold only some of them
--   standby_cycle       record_seq of the first record since the on-board last entered Stand By
--   clock_s             seconds since the stretch began; never runs backwards
--   run_m               distance run in the stretch; never falls
--   along_m             the same, falling while the train moves backwards
--   movement_direction  1 forwards, -1 backwards
--   step_s, step_m, step_from, clock_step, silence, after_hole
--                       from the record before to this one: see log/movements.py
--   log_gap_count       places so far at which records may be missing
--   position_gap_count  steps so far in which a group may have been passed without a record, or
--                       in which the distance is an estimate
--   mode_before, level_before, speed_before_kmh
--                       the last value known in the stretch; a record may lack its own
--   lrbg_before, orientation_before
--                       those of the record before, in the same stretch
--
-- A dump's hash would be a quarter of each stored row, so only its number is kept.
--
-- Key: record_seq
-- Reads: _ordered_records
-- Made as: view
SELECT
    record_seq, stretch, standby_cycle, dump_hashes()[dump_number] AS dump, byte_offset, edition,
    nid_engine, time, topic, status, verified, conflict, speed_kmh, mode, level, lrbg, d_lrbg_m,
    orientation, side, ahead_m, doubt_over_m, doubt_under_m, has_odometer, starting_up,
    clock_s, run_m, along_m, movement_direction, step_s, step_m, step_from, clock_step, silence,
    after_hole, log_gap_count, position_gap_count,
    mode_before, level_before, speed_before_kmh, lrbg_before, orientation_before
FROM _ordered_records
