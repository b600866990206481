-- One row per mission, from its start to its end. missions.sql has the rules.
--
-- Key: dump, byte_offset
-- Reads: _missions
-- Made as: view, cached
SELECT
    nid_engine, start, "end", train_number, duration_s, distance_m, integrated_m, max_speed_kmh,
    stops, start_nid_c, start_nid_bg, end_nid_c, end_nid_bg, mode_s, level_s, began, ended,
    end_mode, holes, dump, byte_offset, train_numbers
FROM _missions
ORDER BY start_seq
