-- One row per record, in the order of events, with its source and a summary of its content.
-- `zbms show` decodes it in full.
--
-- Key: dump, byte_offset
-- Reads: _body_fields, _log, _packet_numbers, _places, _radio_messages, _telegram_headers, dumps,
--        records, source_texts
-- Made as: view
WITH bodies AS (
    -- Texts and bits of unknown layout are left out: they could name the driver.
    SELECT
        record_seq,
        list(variable || ' ' || coalesce(label, raw::VARCHAR) ORDER BY bit_offset) AS variables
    FROM _body_fields
    WHERE raw IS NOT NULL AND variable <> 'X_TEXT' AND variable NOT LIKE 'DRIVER_ID%'
    GROUP BY record_seq
)

SELECT
    l.nid_engine,
    r.time,
    l.topic,
    r.nid_message,
    l.speed_kmh,
    r.mode,
    l.level,
    nullif(concat_ws('; ',
        'group ' || t.nid_c || '/' || t.nid_bg || coalesce(', N_PIG ' || t.n_pig, ''),
        'message ' || m.message || coalesce(' ' || m.name, ''),
        'packets ' || array_to_string(k.packets, ', '),
        array_to_string(b.variables[:3], ', ') || if(len(b.variables) > 3, ', ...', '')
    ), '') AS content,
    l.status,
    l.verified,
    r.conflict,
    d.name AS file,
    s.sheet,
    s.line,
    l.dump,
    l.byte_offset,
    country_of(l.lrbg) AS nid_c,
    number_of(l.lrbg) AS nid_bg,
    l.d_lrbg_m,
    p.side,
    p.km,
    p.signal,
    p.signal_m,
    place_text(p) AS place
FROM _log l
JOIN _places p USING (record_seq)
JOIN records r USING (dump, byte_offset)
JOIN dumps d ON d.sha256 = l.dump
LEFT JOIN bodies b USING (record_seq)
LEFT JOIN _telegram_headers t USING (dump, byte_offset)
LEFT JOIN _radio_messages m USING (dump, byte_offset)
LEFT JOIN _packet_numbers k USING (dump, byte_offset)
LEFT JOIN source_texts s USING (dump, byte_offset)
ORDER BY l.record_seq
