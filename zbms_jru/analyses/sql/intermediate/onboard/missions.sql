-- One row per mission (5.4.6.1, 5.5.2). Trip, System Failure and Isolation do not end one: it then
-- lasts until Stand By, or until the log stops. A stretch that gives no mode at all is one mission
-- if the train moves in it.
--
-- Key: start_seq
-- Reads: _changes, _log, _stretches, _train_runs
-- Made as: table
WITH deciding AS (
    SELECT
        *,
        NOT list_contains(threshold.mission_end_modes(), mode) AS on_mission,
        lag(on_mission) OVER (PARTITION BY stretch ORDER BY record_seq) AS was_on_mission
    FROM _changes
    WHERE list_contains(threshold.mission_start_modes() || threshold.mission_only_modes()
        || threshold.mission_end_modes(), mode)
),

transitions AS (
    SELECT
        record_seq, stretch, on_mission,
        silence AND step_s > threshold.long_hole_s() AS after_long_gap,
        was_on_mission IS NOT NULL AND NOT after_long_gap AS start_logged,
        lead(record_seq) OVER w AS next_seq,
        lead(mode) OVER w AS next_mode,
        NOT lead(after_long_gap) OVER w AS end_logged
    FROM deciding
    WHERE on_mission <> coalesce(was_on_mission, false)
    WINDOW w AS (PARTITION BY stretch ORDER BY record_seq)
),

missions AS (
    SELECT
        record_seq AS start_seq,
        CASE WHEN start_logged THEN 'start_of_mission' ELSE 'log_starts' END AS began,
        CASE WHEN end_logged THEN next_seq ELSE coalesce(next_seq - 1, last_seq) END AS end_seq,
        CASE CASE WHEN end_logged THEN next_mode END
            WHEN 'SB' THEN 'stand_by' WHEN 'SH' THEN 'shunting' WHEN 'SL' THEN 'sleeping'
            ELSE 'log_stops'
        END AS ended
    FROM transitions
    JOIN _stretches USING (stretch)
    WHERE on_mission
    UNION ALL
    SELECT stretch, 'log_starts', last_seq, 'log_stops'
    FROM _stretches
    WHERE NOT has_mode AND run_m > 0
),

-- Each step of a mission belongs to the mode and level in which it began.
shares AS (
    SELECT
        start_seq, mode_before, level_before,
        sum(step_s) AS seconds,
        sum(step_m) FILTER (step_from = 'speed') AS integrated_m,
        max(speed_kmh) AS max_speed_kmh,
        count(*) FILTER (speed_kmh = 0 AND speed_before_kmh > 0) AS stops,
        min({seq: record_seq, id: lrbg}) FILTER (lrbg IS NOT NULL) AS first_group,
        max({seq: record_seq, id: lrbg}) FILTER (lrbg IS NOT NULL) AS last_group
    FROM (SELECT start_seq, unnest(range(start_seq + 1, end_seq + 1)) AS record_seq FROM missions)
    JOIN _log USING (record_seq)
    GROUP BY start_seq, mode_before, level_before
),

totals AS (
    SELECT
        start_seq,
        sum(integrated_m) AS integrated_m,
        max(max_speed_kmh) AS max_speed_kmh,
        sum(stops) AS stops,
        min(first_group).id AS first_group,
        max(last_group).id AS last_group
    FROM shares
    GROUP BY start_seq
),

-- The number in force at the start, and each one entered after it.
numbers AS (
    SELECT m.start_seq, list(r.train_number ORDER BY r.start_seq) AS train_numbers
    FROM missions m
    JOIN _log s ON s.record_seq = m.start_seq
    JOIN _train_runs r ON r.standby_cycle = s.standby_cycle
    WHERE r.entered_seq <= m.end_seq AND r.end_seq > m.start_seq
    GROUP BY m.start_seq
),

by_mode AS (
    SELECT start_seq, map_from_entries(list((mode_before, seconds) ORDER BY mode_before)) AS mode_s
    FROM (SELECT start_seq, mode_before, round(sum(seconds), 2) AS seconds FROM shares GROUP BY ALL)
    WHERE mode_before IS NOT NULL
    GROUP BY start_seq
),

by_level AS (
    SELECT start_seq,
        map_from_entries(list((level_before, seconds) ORDER BY level_before)) AS level_s
    FROM (SELECT start_seq, level_before,
        round(sum(seconds), 2) AS seconds FROM shares GROUP BY ALL)
    WHERE level_before IS NOT NULL
    GROUP BY start_seq
)

SELECT
    m.start_seq,
    m.end_seq,
    s.nid_engine,
    s.time AS start,
    e.time AS "end",
    n.train_numbers[1] AS train_number,
    coalesce(n.train_numbers, []) AS train_numbers,
    seconds_between(s, e) AS duration_s,
    round(e.run_m - s.run_m, 1) AS distance_m,
    round(coalesce(t.integrated_m, 0), 1) AS integrated_m,
    greatest(s.speed_kmh, t.max_speed_kmh) AS max_speed_kmh,
    coalesce(t.stops, 0)::INTEGER AS stops,
    country_of(coalesce(s.lrbg, t.first_group)) AS start_nid_c,
    number_of(coalesce(s.lrbg, t.first_group)) AS start_nid_bg,
    country_of(coalesce(t.last_group, s.lrbg)) AS end_nid_c,
    number_of(coalesce(t.last_group, s.lrbg)) AS end_nid_bg,
    mode_s,
    level_s,
    m.began,
    m.ended,
    CASE WHEN m.ended = 'log_stops' THEN coalesce(e.mode, e.mode_before) ELSE e.mode_before END
        AS end_mode,
    e.log_gap_count - s.log_gap_count AS holes,
    s.dump,
    s.byte_offset
FROM missions m
JOIN _log s ON s.record_seq = m.start_seq
JOIN _log e ON e.record_seq = m.end_seq
LEFT JOIN totals t USING (start_seq)
LEFT JOIN numbers n USING (start_seq)
LEFT JOIN by_mode USING (start_seq)
LEFT JOIN by_level USING (start_seq)
