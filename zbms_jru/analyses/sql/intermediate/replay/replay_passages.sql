-- One row per passage over a balise group that the state machine follows.
--
-- Outside the replayed cycles, those that bear on what outlasts Stand By: the groups that send
-- national values or covers, the next one after such packets, the ones on each side of a border,
-- those whose telegrams are not in the log, those that a radio message with such packets names, and
-- the last LRBG.
--
-- Key: passage
-- Reads: _group_errors, _group_locations, _lasting_packets, _packet_fields, _replay_stretches,
--        _replayed_cycles
-- Made as: table
WITH refused AS (
    SELECT passage, true AS is_refused
    FROM _group_locations p
    SEMI JOIN _group_errors e ON e.stretch = p.stretch AND e.bg = p.bg
        AND e.clock_s - p.clock_s BETWEEN 0 AND threshold.evidence_s()
    WHERE NOT accepted
),

located AS (
    SELECT
        *,
        coalesce(clock_s <= until_s, false) AS replayed,
        coalesce(complete AND NOT counters_differ, false) AND is_refused IS NULL AS consistent,
        -- The on-board compares the country of such a group with those of its national values.
        balises_read > 0 AND (accepted OR (NOT linked AND consistent)) AS tells_country
    FROM _group_locations
    SEMI JOIN _replay_stretches USING (stretch)
    LEFT JOIN refused USING (passage)
    LEFT JOIN (SELECT standby_cycle, until_s FROM _replayed_cycles) USING (standby_cycle)
    WHERE bg IS NOT NULL AND place_m IS NOT NULL
),

others AS (
    SELECT
        p.*,
        coalesce(
            tells_country
                AND country_of(bg) = lag(country_of(bg)) OVER w
                AND country_of(bg) = lead(country_of(bg)) OVER w
                AND k.record_seq IS NOT DISTINCT FROM lag(k.record_seq) OVER w,
            false
        ) AS changes_nothing,
        accepted AND last_seq = max(last_seq) OVER (PARTITION BY standby_cycle, accepted)
            AS is_last_lrbg
    FROM located p
    ASOF LEFT JOIN _lasting_packets k ON k.record_seq < p.first_seq
    WHERE NOT replayed AND (accepted OR tells_country)
    WINDOW w AS (PARTITION BY standby_cycle, tells_country ORDER BY last_seq, p.passage)
)

SELECT
    passage, first_seq, last_seq, bg, place_m, coalesce(orientation, -1) AS orientation,
    coalesce(antenna_offset_m, 0) AS antenna_m, accepted, seen, coalesce(linked, true) AS linked,
    consistent, balises_read
FROM (
    FROM located WHERE replayed
    UNION ALL BY NAME
    FROM others
    WHERE NOT changes_nothing OR is_last_lrbg
        OR passage IN (SELECT passage FROM _lasting_packets)
        OR bg IN (
            SELECT raw FROM _packet_fields SEMI JOIN _lasting_packets USING (record_seq)
            WHERE variable = 'NID_LRBG'
        )
)
