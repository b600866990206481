-- One row per mission (SUBSET-026 5.4.6.1, 5.5.2). Trip mode, System Failure and Isolation do not
-- end one: it then lasts until Stand By, or until the log stops.
CREATE TEMP TABLE _missions AS
WITH deciding AS (
    SELECT
        *,
        NOT list_contains(mission_end_modes(), mode) AS on_mission,
        lag(on_mission) OVER (PARTITION BY stretch ORDER BY n) AS was_on_mission
    FROM _changes
    WHERE list_contains(mission_start_modes() || mission_only_modes() || mission_end_modes(), mode)
),

turns AS (
    SELECT
        n, stretch, on_mission,
        was_on_mission IS NOT NULL AND step_s <= long_hole_s() AS start_logged,
        lead(n) OVER w AS next_n,
        lead(mode) OVER w AS next_mode,
        lead(step_s) OVER w <= long_hole_s() AS end_logged
    FROM deciding
    WHERE on_mission <> coalesce(was_on_mission, false)
    WINDOW w AS (PARTITION BY stretch ORDER BY n)
),

missions AS (
    SELECT
        n AS start_n,
        CASE WHEN start_logged THEN 'start_of_mission' ELSE 'log_starts' END AS began,
        CASE WHEN end_logged THEN next_n ELSE coalesce(next_n - 1, last_n) END AS end_n,
        CASE CASE WHEN end_logged THEN next_mode END
            WHEN 'SB' THEN 'stand_by' WHEN 'SH' THEN 'shunting' WHEN 'SL' THEN 'sleeping'
            ELSE 'log_stops'
        END AS ended
    FROM turns
    JOIN _stretches USING (stretch)
    WHERE on_mission
),

-- Each step of a mission belongs to the mode and level in which it began.
shares AS (
    SELECT
        start_n, mode_before, level_before,
        sum(step_s) AS seconds,
        sum(step_m) FILTER (step_from = 'speed') AS integrated_m,
        max(speed_kmh) AS max_speed_kmh,
        count(*) FILTER (speed_kmh = 0 AND speed_before_kmh > 0) AS stops,
        min({n: n, id: lrbg}) FILTER (lrbg IS NOT NULL) AS first_group,
        max({n: n, id: lrbg}) FILTER (lrbg IS NOT NULL) AS last_group
    FROM (SELECT start_n, unnest(range(start_n + 1, end_n + 1)) AS n FROM missions)
    JOIN _log USING (n)
    GROUP BY start_n, mode_before, level_before
),

totals AS (
    SELECT
        start_n,
        sum(integrated_m) AS integrated_m,
        max(max_speed_kmh) AS max_speed_kmh,
        sum(stops) AS stops,
        min(first_group).id AS first_group,
        max(last_group).id AS last_group
    FROM shares
    GROUP BY start_n
),

by_mode AS (
    SELECT start_n, map_from_entries(list((mode_before, seconds) ORDER BY mode_before)) AS mode_s
    FROM (SELECT start_n, mode_before, round(sum(seconds), 2) AS seconds FROM shares GROUP BY ALL)
    WHERE mode_before IS NOT NULL
    GROUP BY start_n
),

by_level AS (
    SELECT start_n, map_from_entries(list((level_before, seconds) ORDER BY level_before)) AS level_s
    FROM (SELECT start_n, level_before, round(sum(seconds), 2) AS seconds FROM shares GROUP BY ALL)
    WHERE level_before IS NOT NULL
    GROUP BY start_n
)

SELECT
    m.start_n,
    m.end_n,
    s.nid_engine,
    s.time AS start,
    e.time AS "end",
    -- The number last entered before the start, or else the first one after it.
    (
        SELECT arg_min(t.train_number, (t.n > s.n, abs(t.n - s.n)))
        FROM _train_numbers t
        WHERE t.spell = s.spell AND t.n <= e.n
    ) AS train_number,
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
    CASE WHEN m.ended = 'log_stops' THEN e.mode ELSE e.mode_before END AS end_mode,
    e.holes - s.holes AS holes,
    s.dump,
    s.byte_offset
FROM missions m
JOIN _log s ON s.n = m.start_n
JOIN _log e ON e.n = m.end_n
LEFT JOIN totals t USING (start_n)
LEFT JOIN by_mode USING (start_n)
LEFT JOIN by_level USING (start_n);
