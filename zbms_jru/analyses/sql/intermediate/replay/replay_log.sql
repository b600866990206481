-- One row per record that the state machine reads. Unknown values are NaN, -1 or ''.
--
--   withdraws       the train has stopped under a brake for a balise group error or for loss of
--                   radio, which ends its authority at the train (3.16.2.6.2, 3.16.3.4.5)
--   records_brakes  false in a table of signals that shows no emergency brake command at all
--
-- Key: record_seq
-- Reads: _command_context, _dump_traits, _group_errors, _log, _replay_records,
--        _statuses, exports
-- Made as: view
WITH tables AS (
    SELECT dump FROM exports WHERE list_contains(lacks, 'telegrams')
),

withdrawals AS (
    SELECT b.stop_seq
    FROM _command_context b
    SEMI JOIN (
        SELECT stretch, clock_s, false AS shown FROM _group_errors
        UNION ALL
        SELECT stretch, clock_s, true FROM _statuses
        WHERE message IN ('Balise read error', 'Communication error')
    ) e ON e.stretch = b.stretch AND e.clock_s >= b.clock_s - threshold.evidence_s()
        AND e.clock_s <= if(e.shown, b.until_s, b.clock_s + threshold.instant_s())
    WHERE b.stop_seq IS NOT NULL
)

SELECT
    record_seq, stretch, standby_cycle, log_gap_count, clock_s, along_m, after_hole,
    edition::VARCHAR AS edition,
    coalesce(l.nid_engine, -1) AS nid_engine,
    coalesce(topic, '') AS topic,
    coalesce(mode, '') AS mode,
    coalesce(level, '') AS level,
    coalesce(lrbg, -1) AS lrbg,
    coalesce(orientation, -1) AS orientation,
    or_nan(speed_kmh) AS speed_kmh,
    or_nan(CASE WHEN d_lrbg_m IS NOT NULL THEN ahead_m END) AS ahead_m,
    t.position_step_m::DOUBLE AS position_step_m,
    or_nan(doubt_over_m) AS doubt_over_m,
    or_nan(doubt_under_m) AS doubt_under_m,
    time IS NULL AS undated,
    coalesce(lrbg = lrbg_before AND orientation <> orientation_before, false) AS turned,
    status NOT IN ('ok', 'header_spare', 'stray_time', 'embedded_unknown_packet',
        'embedded_version_0') AS flagged,
    record_seq IN (FROM withdrawals) AS withdraws,
    l.dump NOT IN (FROM tables) AS has_telegrams,
    l.dump NOT IN (
        FROM tables EXCEPT SELECT dump FROM _log WHERE topic = 'emergency_brake'
    ) AS records_brakes
FROM _log l
SEMI JOIN _replay_records USING (record_seq)
JOIN _dump_traits t ON t.dump = l.dump AND t.nid_engine IS NOT DISTINCT FROM l.nid_engine
ORDER BY record_seq
