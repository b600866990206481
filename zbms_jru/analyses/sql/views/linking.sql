-- One row per balise group fault. `recorded` tells the on-board's error from our inference.
-- `reaction` is the one announced or laid down, and failing that the one observed.
--
-- Key: dump, byte_offset, nid_c, nid_bg, recorded
-- Reads: _group_faults, _log, _places
-- Made as: view, cached
SELECT
    l.nid_engine,
    l.time,
    country_of(f.bg) AS nid_c,
    number_of(f.bg) AS nid_bg,
    f.kind,
    f.reaction,
    f.recorded,
    f.observed_reaction,
    f.m_error::INTEGER AS m_error,
    round(f.expected_m, 1) AS expected_m,
    round(f.measured_m, 1) AS measured_m,
    round(f.start_m, 1) AS window_start_m,
    round(f.end_m, 1) AS window_end_m,
    country_of(f.base_bg) AS from_nid_c,
    number_of(f.base_bg) AS from_nid_bg,
    f.source,
    l.speed_kmh,
    f.verified,
    announced.dump AS announced_dump,
    announced.byte_offset AS announced_byte_offset,
    l.dump,
    l.byte_offset,
    l.conflict OR coalesce(announced.conflict, false) AS conflict,
    p.side,
    p.km,
    place_text(p) AS place
FROM _group_faults f
JOIN _log l USING (record_seq, stretch)
JOIN _places p USING (record_seq, stretch)
LEFT JOIN (FROM _log WHERE record_seq IN (SELECT announced_seq FROM _group_faults)) announced
    ON announced.record_seq = f.announced_seq
ORDER BY f.record_seq, f.expected_m, f.bg
