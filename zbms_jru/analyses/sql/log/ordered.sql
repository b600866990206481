-- Every record in the order of events, numbered by `n`, with the step from the record before.
--
-- The store's `seq` is the order of writing. A record may be written up to late_s after its
-- event, so records are sorted by time for as long as the clock does not step back farther.
CREATE TEMP VIEW _ordered AS
WITH dated AS (
    SELECT
        seq, dump, byte_offset, edition, nid_engine, time, topic, status, verified,
        speed_kmh, mode, level, nid_operational,
        -- 4.0.0 may know the position only against the SOLR.
        CASE WHEN nid_bg IS NULL
            THEN {id: group_id(solr_nid_c, solr_nid_bg), m: d_solr_m, facing: q_dirsolr, side: q_dsolr}
            ELSE {id: group_id(nid_c, nid_bg), m: d_lrbg_m, facing: q_dirlrbg, side: q_dlrbg}
        END AS position,
        doubt_over_m, doubt_under_m,
        last_value(epoch_ms(time) IGNORE NULLS)
            OVER (written ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS before_ms,
        first_value(epoch_ms(time) IGNORE NULLS)
            OVER (written ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS after_ms,
        sum((topic IS NOT DISTINCT FROM 'general')::INTEGER)
            OVER (written ROWS UNBOUNDED PRECEDING)::BIGINT AS beats
    FROM records
    WINDOW written AS (PARTITION BY nid_engine ORDER BY seq)
),

-- Where the time is unknown, the general messages serve as a clock.
timed AS (
    SELECT
        * EXCLUDE (before_ms, after_ms, beats),
        coalesce(
            epoch_ms(time),
            least(
                coalesce(before_ms, after_ms, 0) + 1000 * general_s() * (beats - coalesce(
                    last_value(CASE WHEN time IS NOT NULL THEN beats END IGNORE NULLS) OVER so_far, 0
                )),
                CASE WHEN after_ms IS NOT NULL THEN greatest(before_ms, after_ms) END
            )
        ) AS at_ms,
        sum(coalesce(epoch_ms(time) < before_ms - 1000 * late_s(), false)::INTEGER)
            OVER so_far::INTEGER AS clock_steps
    FROM dated
    WINDOW so_far AS (PARTITION BY nid_engine ORDER BY seq ROWS UNBOUNDED PRECEDING)
),

-- The first record after bytes that may once have been records.
after_damage AS (
    SELECT DISTINCT r.dump, r.byte_offset
    FROM (SELECT * FROM gaps WHERE damage OR reason = 'erased') g
    ASOF JOIN (
        SELECT dump, byte_offset FROM records
        WHERE dump IN (SELECT dump FROM gaps WHERE damage OR reason = 'erased')
    ) r ON r.dump = g.dump AND r.byte_offset > g.byte_offset
)

SELECT
    row_number() OVER events AS n,
    t.* EXCLUDE (seq, clock_steps, position),
    position.id AS lrbg,
    position.m AS d_lrbg_m,
    CASE WHEN position.facing < 2 THEN position.facing END AS orientation,
    -- How far the front end is ahead of the group, as the train faces.
    CASE WHEN position.facing + position.side = 1 THEN -position.m ELSE position.m END AS ahead_m,
    -- NULL at a vehicle's first record. A log without NID_ENGINE is followed within its dump only.
    CASE WHEN lag(nid_engine) OVER events = nid_engine
            OR (nid_engine IS NULL AND lag(nid_engine) OVER events IS NULL
                AND lag(t.dump) OVER events = t.dump)
        THEN at_ms - lag(at_ms) OVER events
    END AS step_ms,
    -- Either side of the damage, since a dump may run newest first.
    d.dump IS NOT NULL OR lag(d.dump) OVER events IS NOT NULL AS beside_damage,
    -- Written as the on-board starts: the cold movement record and those just before it.
    coalesce(topic = 'cold_movement' OR (
        mode = 'SB' AND first_value(CASE WHEN topic = 'cold_movement' THEN at_ms END IGNORE NULLS)
            OVER (events ROWS BETWEEN CURRENT ROW AND 20 FOLLOWING) - at_ms
            BETWEEN 0 AND 1000 * instant_s()
    ), false) AS starting_up
FROM timed t
LEFT JOIN after_damage d USING (dump, byte_offset)
WINDOW events AS (ORDER BY nid_engine, clock_steps, at_ms, seq);
