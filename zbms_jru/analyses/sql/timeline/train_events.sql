-- What the log's headers tell, in words. `rank` orders the events of one record.
CREATE TEMP VIEW _train_events AS
SELECT n, 0 AS rank, 'log' AS event, CASE
    WHEN n = stretch AND starting_up THEN 'On-board powered up'
    WHEN n = stretch THEN 'Log begins'
    WHEN silence AND step_s = 0 THEN 'Clock set back'
    WHEN silence THEN printf('No records for %.0f s', step_s)
    ELSE 'Damaged bytes nearby: records may be missing'
END AS text
FROM _log
WHERE n = stretch OR after_hole

UNION ALL
SELECT last_n, 9, 'log', 'Log stops' FROM _stretches

UNION ALL
SELECT n, 1, 'log', 'Record (' || coalesce(replace(topic, '_', ' '), 'unknown message')
    || ') is flagged: ' || replace(status, '_', ' ')
FROM _log
WHERE status <> 'ok'

UNION ALL
SELECT n, 2, 'mode', 'Mode ' || coalesce(mode_before || ' to ', '') || c.mode
    || coalesce(' (' || names.en || ')', '')
FROM _changes c
LEFT JOIN _mode_names names ON names.mode = c.mode
WHERE c.mode IS DISTINCT FROM mode_before AND c.mode IS NOT NULL

UNION ALL
SELECT n, 3, 'level', 'Level ' || coalesce(level_before || ' to ', '') || level
FROM _changes
WHERE level IS DISTINCT FROM level_before AND level IS NOT NULL

UNION ALL
SELECT n, 4, 'motion', CASE WHEN speed_kmh = 0 THEN 'Train stands' ELSE 'Train moves' END
FROM _log
WHERE (speed_kmh = 0) <> (speed_before_kmh = 0)

UNION ALL
SELECT start_n, 5, 'mission',
    CASE began WHEN 'log_starts' THEN 'Mission under way' ELSE 'Mission starts' END
    || coalesce(', train ' || train_number, '')
FROM _missions

UNION ALL
SELECT end_n, 5, 'mission', printf('Mission ends after %.0f m', distance_m)
FROM _missions
WHERE ended <> 'log_stops';
