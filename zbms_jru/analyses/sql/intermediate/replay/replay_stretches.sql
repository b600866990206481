-- One row per stretch that the state machine reads.
--
-- Only the national values pass from one stretch to the next. So a stretch without a replayed cycle
-- is left out if it cannot change them: it receives none, and it passes no group, or only groups of
-- the one country in which the stretch before ran (3.18.2.5).
--
-- Key: stretch
-- Reads: _group_locations, _lasting_packets, _log, _replayed_cycles, _stretches
-- Made as: table
WITH countries AS (
    SELECT
        stretch,
        CASE WHEN min(country_of(bg)) = max(country_of(bg))
            AND bool_or(accepted AND balises_read > 0 AND place_m IS NOT NULL)
            THEN min(country_of(bg))
        END AS only_country
    FROM _group_locations
    GROUP BY stretch
),

receiving AS (
    SELECT DISTINCT stretch, true AS receives FROM _lasting_packets JOIN _log USING (record_seq)
),

changing AS (
    SELECT stretch, CASE WHEN receives IS NULL THEN only_country END AS country
    FROM countries
    FULL JOIN receiving USING (stretch)
    JOIN _stretches USING (stretch)
    QUALIFY NOT coalesce(
        country = lag(country) OVER (PARTITION BY nid_engine ORDER BY stretch), false
    )
)

SELECT stretch, last_seq, has_radio_error
FROM _stretches
WHERE stretch IN (SELECT stretch FROM changing UNION ALL SELECT stretch FROM _replayed_cycles)
