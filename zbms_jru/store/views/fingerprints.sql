-- One row per stored record: what it takes to tell which records overlapping dumps share.
-- -1 stands for unknown.
SELECT
    hash(raw[10:]) AS rest,  -- the bytes behind the message number, the length and the time
    $header AS header,  -- these two are from body_values.sql, or 0 with no export to compare
    $body AS body,
    (hash(coalesce(topic, nid_message::VARCHAR)) >> 32)::UINTEGER AS topic,
    -- `rest` starts at an odd byte: one fast hash alone can miss changes eight bytes apart.
    if(raw IS NULL, hash(time, topic, header, body), hash(raw, rest, nid_message)) AS key,
    coalesce(epoch_ms(time), -1) AS time,
    coalesce(nid_engine, -1) AS engine,
    ordinal,
    byte_offset AS "offset",
    coalesce(octet_length(raw), 0)::SMALLINT AS length,
    coalesce(raw[-1:] IN ('\x00'::BLOB, '\xFF'::BLOB), false) AS ends_in_fill,
    status <> 'ok' AS flagged,
    status IN ($in_doubt) AS in_doubt
FROM $files;
