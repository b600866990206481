-- One row per passage over a balise group that the state machine follows.
--
-- Outside the replayed cycles, those that bear on what outlasts Stand By: the groups that send
-- national values or covers, the ones on each side of a border, those that a radio message with
-- such packets names, and the last LRBG.
--
-- Key: passage
-- Reads: _group_errors, _group_locations, _lasting_packets, _packet_fields, _replayed_cycles
-- Made as: table
WITH located AS (
    SELECT *, coalesce(clock_s <= until_s, false) AS replayed
    FROM _group_locations
    LEFT JOIN _replayed_cycles USING (standby_cycle)
    WHERE bg IS NOT NULL AND place_m IS NOT NULL
),

refused AS (
    SELECT passage
    FROM _group_locations p
    SEMI JOIN _group_errors e ON e.stretch = p.stretch AND e.bg = p.bg
        AND e.clock_s - p.clock_s BETWEEN 0 AND threshold.evidence_s()
    WHERE NOT accepted
),

others AS (
    SELECT *, coalesce(country_of(bg) = lag(country_of(bg)) OVER w, false)
        AND coalesce(country_of(bg) = lead(country_of(bg)) OVER w, false) AS inland
    FROM located
    WHERE NOT replayed AND (accepted OR (NOT linked AND complete))
    WINDOW w AS (PARTITION BY standby_cycle, accepted ORDER BY last_seq, passage)
)

SELECT
    passage, first_seq, last_seq, bg, place_m, coalesce(orientation, -1) AS orientation,
    coalesce(antenna_offset_m, 0) AS antenna_m, accepted, seen, coalesce(linked, true) AS linked,
    coalesce(complete AND NOT counters_differ, false) AND passage NOT IN (FROM refused)
        AS consistent,
    balises_read
FROM (
    FROM located WHERE replayed
    UNION ALL BY NAME
    FROM others
    WHERE NOT inland
        OR passage IN (SELECT passage FROM _lasting_packets)
        OR bg IN (
            SELECT raw FROM _packet_fields SEMI JOIN _lasting_packets USING (record_seq)
            WHERE variable = 'NID_LRBG'
        )
)
