-- One row per thing that the train received, sent or showed, or that the driver did, in words.
--
-- Key: record_seq, text
-- Reads: _balise_readings, _body_fields, _brake_commands, _displayed_texts, _group_errors,
--        _group_locations, _log, _monitoring, _packet_numbers, _radio_messages, _statuses,
--        _telegrams, _train_numbers, fields
-- Made as: view
WITH carried AS (
    SELECT record_seq, packets FROM _packet_numbers JOIN _log USING (dump, byte_offset)
),

groups AS (
    SELECT passage, list_sort(list_distinct(flatten(list(packets)))) AS packets
    FROM _balise_readings
    JOIN carried USING (record_seq)
    GROUP BY passage
)

SELECT first_seq AS record_seq, 'balise' AS event,
    'Passed group ' || group_name(country_of(bg), number_of(bg))
    || coalesce(', ' || direction_name(direction), '')
    || CASE WHEN sampled THEN ', since the sample before'
        WHEN balises_read = 0 THEN ', no telegram in the log'
        WHEN balises_read < balises THEN ', ' || balises_read || ' of ' || balises
            || ' balises in the log'
        ELSE ''
    END
    || CASE WHEN NOT linked THEN ', unlinked' WHEN NOT accepted THEN ', not taken as LRBG'
        ELSE '' END
    || coalesce('; packets ' || array_to_string(g.packets, ', '), '') AS text
FROM _group_locations
LEFT JOIN groups g USING (passage)
WHERE seen

UNION ALL
SELECT record_seq, CASE medium WHEN 'loop' THEN 'loop' ELSE 'balise' END,
    CASE medium
        WHEN 'loop' THEN 'Message from loop ' || group_name(t.nid_c, nid_loop)
        ELSE 'Telegram that ETCS cannot use' || coalesce(', version ' || version, '')
    END || CASE WHEN packets = [] THEN '' ELSE '; packets ' || array_to_string(packets, ', ') END
FROM _telegrams t
JOIN _log USING (dump, byte_offset)
WHERE record_seq NOT IN (SELECT record_seq FROM _balise_readings)

-- Position reports (136) come every few seconds; they are left out unless they report an error.
UNION ALL
SELECT record_seq, 'radio',
    if(direction LIKE 'from%', 'From ', 'To ') || upper(right(direction, 3)) || ': '
    || coalesce(name || ' ', '') || '(message ' || coalesce(message::VARCHAR, 'unreadable') || ')'
    || CASE WHEN packets = [] THEN '' ELSE '; packets ' || array_to_string(packets, ', ') END
FROM _radio_messages
JOIN _log USING (dump, byte_offset)
WHERE message IS DISTINCT FROM 136 OR list_contains(packets, 4)

UNION ALL
SELECT record_seq, 'driver',
    'Driver ' || coalesce(label, 'action ' || raw || ' (not in this edition)')
FROM _body_fields
WHERE variable = 'M_DRIVERACTIONS'

UNION ALL
SELECT record_seq, 'driver', 'Train number ' || train_number
FROM _train_numbers
JOIN _log USING (record_seq)
WHERE topic = 'train_running_number'

UNION ALL
SELECT record_seq, 'text', CASE WHEN appears THEN 'Text shown: ' ELSE 'Text removed: ' END
    || coalesce('"' || plain || '"', 'fixed text ' || q_text, '""')
FROM _displayed_texts

UNION ALL
SELECT record_seq, 'status', 'Status shown: ' || message FROM _statuses

UNION ALL
SELECT record_seq, 'supervision', concat_ws(', ',
    'Speed monitoring' || coalesce(' ' || monitoring, '') || coalesce(': ' || status, ''),
    'permitted ' || permitted_kmh || ' km/h',
    'target ' || target_kmh || ' km/h' || coalesce(printf(' in %.0f m', target_m), '')
)
FROM _monitoring
WINDOW w AS (PARTITION BY standby_cycle ORDER BY record_seq)
QUALIFY (monitoring, status, target_kmh)
    IS DISTINCT FROM lag((monitoring, status, target_kmh)) OVER w
    OR (monitoring IS DISTINCT FROM 'TSM' AND permitted_kmh
        IS DISTINCT FROM lag(permitted_kmh) OVER w)

-- The text of an event in a table of signals.
UNION ALL
SELECT record_seq, 'text', 'Event: "' || decode(f.data) || '"'
FROM (SELECT record_seq, dump, byte_offset FROM _log WHERE topic = 'event_text')
JOIN fields f USING (dump, byte_offset)
WHERE f.variable = 'EVENT_TEXT'

-- Any other record, by its name and the labels of its codes.
UNION ALL
SELECT record_seq, 'record', upper(left(l.topic, 1)) || replace(l.topic[2:], '_', ' ')
    || coalesce(': ' || string_agg(variable || ' ' || label, ', ' ORDER BY bit_offset), '')
FROM _log l
LEFT JOIN _body_fields USING (record_seq)
WHERE l.topic NOT IN (
    'general', 'balise_telegram', 'loop_message', 'from_rbc', 'to_rbc', 'from_riu', 'to_riu',
    'driver_action', 'train_running_number', 'system_status', 'dmi_symbols', 'dmi_sounds',
    'proprietary', 'event_text', 'balise_group'
) AND NOT (l.topic IN ('train_data', 'sr_data') AND l.status = 'ok') AND record_seq NOT IN (
    SELECT record_seq FROM _monitoring
    UNION ALL SELECT record_seq FROM _displayed_texts
    UNION ALL SELECT record_seq FROM _group_errors
    UNION ALL SELECT unnest([record_seq, coalesce(end_seq, record_seq)]) FROM _brake_commands
)
GROUP BY record_seq, l.topic
