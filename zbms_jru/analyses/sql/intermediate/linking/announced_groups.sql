-- One row per group that a packet 5 announces, with the passage that it is measured from.
--
-- A list takes effect (`from_seq`) when it is received; infill, when its reference group is passed.
-- Linking from a group that the on-board rejected is dropped. Linking that the level does not
-- accept waits for the change to a level that does (4.8.3). Otherwise it is dropped too, unless the
-- standby cycle has no other linking: it is then the only description of the track.
--
-- Key: announced_seq, packet_index, list_index
-- Reads: _changes, _group_locations, _packet_fields, _packets
-- Made as: view
WITH packet AS (
    SELECT
        k.record_seq, k.packet_index, k.nid_c, k.shift_m,
        CASE WHEN k.infill_for IS NOT NULL THEN 'infill'
            WHEN k.topic = 'balise_telegram' THEN 'balise' ELSE 'radio'
        END AS source,
        CASE WHEN source = 'infill' THEN ahead.passage WHEN own.accepted THEN own.passage END
            AS reference,
        CASE WHEN NOT k.fits_level
            AND level_accepts(c.level, k.topic) THEN c.record_seq END AS transition_seq,
        greatest(transition_seq, CASE source
            WHEN 'infill' THEN ahead.last_seq WHEN 'balise' THEN own.last_seq ELSE k.record_seq
        END) AS from_seq
    FROM (SELECT * FROM _packets WHERE packet = 5) k
    LEFT JOIN _group_locations own USING (passage)
    ASOF LEFT JOIN (SELECT * FROM _group_locations WHERE accepted AND seen) ahead
        ON ahead.standby_cycle = k.standby_cycle AND ahead.bg = k.infill_for
        AND ahead.last_seq >= k.record_seq
    ASOF LEFT JOIN (SELECT * FROM _changes WHERE level <> level_before) c
        ON c.standby_cycle = k.standby_cycle AND c.record_seq > k.record_seq
    WHERE own.passage IS NULL OR own.accepted OR NOT own.linked
    QUALIFY k.fits_level OR transition_seq IS NOT NULL
        OR NOT bool_or(k.fits_level) OVER (PARTITION BY k.standby_cycle)
),

entry AS (
    SELECT
        record_seq, packet_index, iteration,
        value_of('Q_SCALE', variable, raw) AS q_scale,
        value_of('D_LINK', variable, raw) AS d_link,
        value_of('NID_C', variable, raw) AS new_country,
        value_of('NID_BG', variable, raw) AS nid_bg,
        value_of('Q_LINKORIENTATION', variable, raw) AS orientation,
        value_of('Q_LINKREACTION', variable, raw) AS q_linkreaction,
        value_of('Q_LOCACC', variable, raw) AS accuracy_m
    FROM _packet_fields
    WHERE packet = 5
    GROUP BY record_seq, packet_index, iteration
)

SELECT
    p.from_seq,
    p.reference,
    p.source,
    p.record_seq AS announced_seq,
    p.packet_index,
    e.iteration AS list_index,
    -- The country is carried along the list.
    group_id(coalesce(last_value(e.new_country IGNORE NULLS) OVER w, p.nid_c), e.nid_bg) AS bg,
    -- Distances run from group to group (3.6.3.2.6).
    p.shift_m + sum(e.d_link) OVER w * scale_m(max(e.q_scale) OVER w) AS distance_m,
    e.orientation,
    profile.link_reactions()[e.q_linkreaction + 1] AS reaction,
    e.accuracy_m::DOUBLE AS accuracy_m
FROM packet p
JOIN entry e USING (record_seq, packet_index)
WHERE p.reference IS NOT NULL
WINDOW w AS (PARTITION BY record_seq, packet_index ORDER BY e.iteration)
-- Where a repositioning group lies is not announced, so nothing after it has a known place.
QUALIFY distance_m IS NOT NULL
    AND count(*) FILTER (e.nid_bg = 16383) OVER w - (e.nid_bg = 16383)::INTEGER = 0
