-- The clues that count for each brake command, and the command's cause.
--
-- A clue explains the command (`onset`) if it lies in its rule's time window, still holds, and does
-- not belong to the command before or after. Other clues while the command lasts are further
-- reasons for it (3.14.1.10). The cause is the onset clue nearest in time, to the second.
CREATE TEMP TABLE _evidence AS
WITH near AS (
    SELECT
        b.n AS command_n, b.clock_s AS command_s, b.service_n,
        c.n, c.what, c.with_n, c.with_what, c.verified, r.cause, r.rank, r.weak,
        round(c.clock_s - b.clock_s, 3) AS offset_s,
        floor(abs(offset_s - coalesce(r.due_s, 0))) AS distance_s,
        coalesce(b.trip_after_s <= instant_s(), false) AS tripped,
        offset_s BETWEEN coalesce(r.from_s, -evidence_s()) AND coalesce(r.to_s, evidence_s())
            AND CASE r.trip
                WHEN true THEN coalesce(b.trip_after_s <= evidence_s(), false)
                WHEN false THEN NOT tripped
                ELSE true
            END
            AND coalesce(
                b.next_command_s <= b.clock_s + instant_s()
                OR c.clock_s < (b.clock_s + b.next_command_s) / 2,
                true
            ) AS onset
    FROM _braking b
    JOIN _clues c ON c.stretch = b.stretch
        AND c.clock_s <= greatest(
            b.until_s, b.clock_s + CASE WHEN b.end_n IS NULL THEN evidence_s() ELSE instant_s() END
        )
    JOIN _cause_rules r ON r.form = c.form AND r.clue = c.clue
    WHERE (c.end_n IS NULL OR c.end_n > b.n)
        -- An event from before the last release was that command's; a state may outlast it.
        AND (b.released_n IS NULL OR c.n > b.released_n
            OR c.end_n IS NOT NULL OR r.from_s IS NOT NULL)
        AND (c.spell >= b.spell OR offset_s >= -evidence_s())
        AND (r.brake IS NULL OR r.brake = b.brake OR (r.brake = 'emergency' AND tripped))
        AND (r.mode IS NULL OR list_contains(r.mode, b.mode))
        AND (r.trip IS NOT true OR b.trip_after_s IS NOT NULL)
        AND (onset OR (
            NOT r.weak AND r.due_s IS NULL AND offset_s >= -evidence_s() AND c.n <= b.until_n
        ))
),

-- What made the service brake come on does not explain a trip that followed later.
weighed AS (
    SELECT c.* REPLACE (c.onset AND sb.n IS NULL AS onset)
    FROM near c
    LEFT JOIN (SELECT DISTINCT command_n, command_s, n, cause FROM near WHERE onset) sb
        ON sb.command_n = CASE WHEN c.tripped THEN c.service_n END
        AND sb.n = c.n AND sb.cause = c.cause AND sb.command_s < c.command_s - instant_s()
),

own AS (
    SELECT command_n, arg_min(cause, (weak, distance_s, rank)) AS cause, bool_and(weak) AS weak
    FROM weighed
    WHERE onset
    GROUP BY command_n
),

-- An emergency brake that takes over from a service brake, with no trip and no reason of its own,
-- has the reason of that service brake.
inherited AS (
    SELECT b.n AS command_n, b.service_n, sb.cause, sb.weak
    FROM _braking b
    JOIN own sb ON sb.command_n = b.service_n
    WHERE coalesce(b.trip_after_s > instant_s(), true) AND b.n NOT IN (SELECT command_n FROM own)
)

SELECT command_n, n, what, with_n, with_what, verified, w.cause, rank,
    coalesce(w.cause = coalesce(o.cause, i.cause), false) AS main, onset
FROM weighed w
LEFT JOIN own o USING (command_n)
LEFT JOIN inherited i USING (command_n)
WHERE NOT w.weak OR (o.weak AND w.cause = o.cause)
UNION ALL
SELECT i.command_n, w.n, w.what, w.with_n, w.with_what, w.verified, w.cause, w.rank, true, true
FROM inherited i
JOIN weighed w ON w.command_n = i.service_n AND w.cause = i.cause AND w.onset AND w.weak = i.weak;
