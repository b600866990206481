-- One row per indicator that counts for a brake command. `main` marks those of the command's cause.
--
-- An indicator explains the command (`onset`) if it lies in its rule's time window, is still true,
-- and does not belong to the command before or after. Other indicators while the command lasts are
-- further reasons for it (3.14.1.10). The cause is that of the first onset in the command's own
-- cycle, or else of the nearest one, to the second.
--
-- Key: command_seq, record_seq, cause, what
-- Reads: _cause_indicators, _cause_rules, _command_context
-- Made as: table
WITH paired AS (
    SELECT
        b.record_seq AS command_seq, b.clock_s AS command_s, b.service_seq,
        c.record_seq, coalesce(c.what, r.text) AS what, c.with_seq, c.with_what, c.verified,
        r.cause, r.rank, r.weak,
        round(c.clock_s - b.clock_s, 3) AS offset_s,
        abs(offset_s) <= threshold.same_cycle_s() AND r.due_s IS NULL AS in_own_cycle,
        if(in_own_cycle, greatest(offset_s, 0), 1 + floor(abs(offset_s - coalesce(r.due_s, 0))))
            AS distance_s,
        coalesce(b.trip_after_s <= threshold.instant_s(), false) AS tripped,

        c.end_seq IS NULL OR c.end_seq > b.record_seq AS still_true,
        -- An event before the last release belongs to that command. A state may last longer.
        b.released_seq IS NULL OR c.record_seq > b.released_seq AS after_last_release,
        c.end_seq IS NOT NULL OR r.from_s IS NOT NULL AS is_state,
        offset_s >= -threshold.evidence_s() AS recent,
        c.standby_cycle >= b.standby_cycle AS since_stand_by,
        CASE r.brake
            WHEN 'service' THEN b.brake = 'service' OR (b.as_service_brake AND NOT tripped)
            WHEN 'emergency' THEN b.brake = 'emergency' OR tripped
            ELSE true
        END AS fits_brake,
        r.mode IS NULL OR coalesce(list_contains(r.mode, b.mode), false) AS fits_mode,
        coalesce(r.trip, false) AND b.trip_after_s IS NULL AS lacks_its_trip,

        offset_s BETWEEN coalesce(r.from_s, -threshold.evidence_s())
            AND coalesce(r.to_s, threshold.evidence_s()) AS in_window,
        CASE r.trip
            WHEN true THEN coalesce(b.trip_after_s <= threshold.evidence_s(), false)
            WHEN false THEN NOT tripped
                OR (in_own_cycle AND b.trip_after_s > greatest(offset_s, 0) + 0.001)
            ELSE true
        END AS fits_trip,
        coalesce(
            b.next_command_s > b.clock_s + threshold.instant_s()
                AND c.clock_s >= (b.clock_s + b.next_command_s) / 2,
            false
        ) AS nearer_next_command,
        in_window AND fits_trip AND NOT nearer_next_command AS onset,
        NOT r.weak AND r.due_s IS NULL AND recent AND c.record_seq <= b.until_seq AS further_reason
    FROM _command_context b
    JOIN _cause_indicators c ON c.stretch = b.stretch AND c.clock_s <= greatest(
        b.until_s, b.clock_s + if(b.end_seq IS NULL, threshold.evidence_s(), threshold.instant_s())
    )
    JOIN _cause_rules r ON r.form = c.form AND r.indicator = c.indicator
),

near AS (
    SELECT *
    FROM paired
    WHERE still_true
        AND (after_last_release OR is_state)
        AND (since_stand_by OR recent)
        AND fits_brake AND fits_mode AND NOT lacks_its_trip
        AND (onset OR further_reason)
),

-- What made the service brake come on does not explain a trip that followed later.
own_indicators AS (
    SELECT c.* REPLACE (c.onset AND sb.record_seq IS NULL AS onset)
    FROM near c
    LEFT JOIN (SELECT DISTINCT command_seq, command_s, record_seq, cause FROM near WHERE onset) sb
        ON sb.command_seq = CASE WHEN c.tripped THEN c.service_seq END
        AND sb.record_seq = c.record_seq AND sb.cause = c.cause
        AND sb.command_s < c.command_s - threshold.instant_s()
),

own AS (
    SELECT command_seq, arg_min(cause, (weak, distance_s, rank)) AS cause, bool_and(weak) AS weak
    FROM own_indicators
    WHERE onset
    GROUP BY command_seq
),

-- An emergency brake that takes over from a service brake, with no trip and no reason of its own,
-- has the reason of that service brake.
inherited AS (
    SELECT b.record_seq AS command_seq, b.service_seq, sb.cause, sb.weak
    FROM _command_context b
    JOIN own sb ON sb.command_seq = b.service_seq
    WHERE coalesce(b.trip_after_s > threshold.instant_s(), true)
        AND b.record_seq NOT IN (SELECT command_seq FROM own)
)

SELECT command_seq, record_seq, what, with_seq, with_what, verified, w.cause, rank,
    coalesce(w.cause = coalesce(o.cause, i.cause), false) AS main, onset
FROM own_indicators w
LEFT JOIN own o USING (command_seq)
LEFT JOIN inherited i USING (command_seq)
WHERE NOT w.weak OR (o.weak AND w.cause = o.cause)
UNION ALL
SELECT i.command_seq, w.record_seq, w.what, w.with_seq, w.with_what, w.verified, w.cause, w.rank,
    true, true
FROM inherited i
JOIN own_indicators w
    ON w.command_seq = i.service_seq AND w.cause = i.cause AND w.onset AND w.weak = i.weak
