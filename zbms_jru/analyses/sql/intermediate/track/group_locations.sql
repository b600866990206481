-- One row per passage over a balise group, with the place of the group on `along_m`.
--
-- A group is `accepted` when the header takes it as the LRBG. Its place is then the on-board's own
-- (the front end less the recorded distance), in which the antenna plays no part. Any other group
-- lies where it was read, less the antenna offset that the accepted groups show.
--
-- `place_gap_count` is position_gap_count at the record that gave the place. Two places can be
-- compared only if it is the same for both.
--
-- `place_doubt_m` is what coarse times or positions add to the usual rounding of the place.
-- `sampled` marks a group that a log of samples shows only at the first sample after it.
--
-- An LRBG with no telegram in the log also gets a row. `seen` is false if it was not passed just
-- then: the log begins, or the cab changes.
--
-- Key: passage
-- Reads: _balise_readings, _dump_traits, _log
-- Made as: table
WITH read AS (
    SELECT
        passage, stretch, bg,
        min(standby_cycle) AS standby_cycle,
        max(record_seq) AS last_seq,
        min(clock_s) AS clock_s,
        min(run_m) AS run_m,
        min(movement_direction) AS movement_direction,
        min(position_gap_count) AS position_gap_count,
        -- The location reference is the first balise (3.4.2.2.1).
        arg_min(along_m, (n_pig, record_seq)) AS read_at_m,
        min(n_pig) = 0 AS reference_read,
        CASE sign(arg_max(n_pig, record_seq) - arg_min(n_pig, record_seq))
            WHEN 1 THEN 1 WHEN -1 THEN 0
        END AS direction,
        bool_or(lrbg = bg) AS is_lrbg,
        arg_max(orientation, record_seq) FILTER (lrbg = bg) AS orientation,
        bool_or(q_link = 1) AS linked,
        max(n_total) + 1 AS balises,
        bit_or(1 << n_pig) AS read_bits,
        bit_count(read_bits)::BIGINT AS balises_read,
        -- A duplicate stands in for its neighbour (3.16.2.4.2).
        bit_or(1 << n_pig | CASE m_dup WHEN 1 THEN 2 << n_pig WHEN 2 THEN 1 << n_pig >> 1
            ELSE 0 END)
            & ((1 << balises) - 1) = (1 << balises) - 1 AS complete,
        -- 255 agrees with every counter, 254 with none; a duplicate may go unused (3.16.2.4.7).
        coalesce(
            bool_or(m_mcount = 254) FILTER (m_dup = 0)
            OR min(m_mcount) FILTER (m_dup = 0 AND m_mcount <> 255)
                <> max(m_mcount) FILTER (m_dup = 0 AND m_mcount <> 255),
            false
        ) AS counters_differ
    FROM _balise_readings
    GROUP BY passage, stretch, bg
),

new_lrbgs AS (
    SELECT
        l.record_seq, l.stretch, l.standby_cycle, l.clock_s, l.run_m, l.position_gap_count,
        l.lrbg AS bg, l.orientation,
        l.along_m - l.ahead_m AS place_m,
        coalesce(l.lrbg <> l.lrbg_before, false) OR l.topic = 'balise_group' AS seen,
        CASE WHEN l.has_odometer AND l.topic <> 'balise_group' THEN l.step_m END AS sample_step_m,
        CASE WHEN l.lrbg IS DISTINCT FROM l.lrbg_before
            AND abs(r.read_at_m - (l.along_m - l.ahead_m)) <= threshold.near_group_m()
                THEN r.passage
        END AS passage
    FROM (
        SELECT * FROM _log
        WHERE lrbg IS NOT NULL AND ahead_m IS NOT NULL
            AND (lrbg IS DISTINCT FROM lrbg_before OR orientation <> orientation_before)
    ) l
    ASOF LEFT JOIN read r
        ON r.stretch = l.stretch AND r.bg = l.lrbg
        AND r.clock_s <= l.clock_s + threshold.instant_s()
),

matched AS (
    SELECT
        r.*,
        a.place_m AS own_place_m,
        coalesce(a.position_gap_count, r.position_gap_count) AS place_gap_count,
        a.place_m IS NOT NULL OR coalesce(r.is_lrbg, false) AS accepted,
        coalesce(
            a.orientation, r.orientation, CASE WHEN r.movement_direction = 1 THEN r.direction
                ELSE 1 - r.direction END
        ) AS facing,
        coalesce(
            median(r.read_at_m - a.place_m)
                FILTER (r.reference_read AND r.position_gap_count = a.position_gap_count)
                OVER (PARTITION BY r.standby_cycle),
            threshold.antenna_m()
        ) AS antenna_offset_m
    FROM read r
    LEFT JOIN (
        SELECT
            passage, min(position_gap_count) AS position_gap_count,
            arg_min(place_m, record_seq) AS place_m,
            arg_min(orientation, record_seq) AS orientation
        FROM new_lrbgs
        GROUP BY passage
    ) a USING (passage)
),

passages AS (
    SELECT
        passage, passage AS first_seq, last_seq, stretch, standby_cycle, clock_s, run_m, bg,
        coalesce(own_place_m, read_at_m - antenna_offset_m) AS place_m, place_gap_count,
        antenna_offset_m, accepted, true AS seen, movement_direction, direction,
        facing AS orientation, linked, balises, balises_read, read_bits, complete, counters_differ
    FROM matched
    UNION ALL BY NAME
    SELECT
        -record_seq AS passage, record_seq AS first_seq, record_seq AS last_seq, stretch,
        standby_cycle, clock_s, run_m, bg, place_m, position_gap_count AS place_gap_count,
        true AS accepted, seen, orientation, 0 AS balises_read, sample_step_m
    FROM new_lrbgs
    WHERE passage IS NULL
)

SELECT
    passage, first_seq, last_seq, p.stretch, p.standby_cycle, p.clock_s, p.run_m, bg, place_m,
    place_gap_count, antenna_offset_m, accepted, seen, p.movement_direction, direction,
    p.orientation, linked, balises, balises_read, read_bits, complete, counters_differ,
    sample_step_m IS NOT NULL AS sampled,
    coalesce(sample_step_m, 0) + t.position_step_m - 1
        + if(t.whole_seconds AND NOT l.has_odometer, threshold.whole_second_m(), 0) AS place_doubt_m
FROM passages p
JOIN _log l ON l.record_seq = p.first_seq AND l.stretch = p.stretch
JOIN _dump_traits t ON t.dump = l.dump AND t.nid_engine IS NOT DISTINCT FROM l.nid_engine
