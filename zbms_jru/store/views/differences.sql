-- Of the `pairs` of versions of one record, keep those that differ, and say in what.
-- Bytes always do. With an export, only a value that both state can differ.
INSERT INTO internal.conflicts
WITH wanted AS (
    SELECT dump, byte_offset FROM pairs UNION SELECT other_dump, other_byte_offset FROM pairs
),

versions AS MATERIALIZED (
    SELECT * REPLACE (time::TIMESTAMP AS time) FROM $records SEMI JOIN wanted USING (dump, byte_offset)
),

header_values AS (
    UNPIVOT (
        SELECT
            dump,
            byte_offset,
            COLUMNS(['topic', 'speed_kmh', 'mode', 'level', 'nid_c', 'nid_bg', 'd_lrbg_m'])::VARCHAR,
            COLUMNS(['nid_engine', 'q_dirlrbg', 'q_dlrbg', 'doubt_over_m', 'doubt_under_m'])::VARCHAR,
            if(raw IS NOT NULL, time::VARCHAR, NULL) AS time  -- an export may state less of it
        FROM versions
    )
    ON COLUMNS(* EXCLUDE (dump, byte_offset)) INTO NAME variable VALUE value
),

-- `place` and `repeats` tell apart the variables of one name within a record.
stated AS MATERIALIZED (
    SELECT dump, byte_offset, variable, '' AS place, 1 AS repeats, value, 0 AS bit_offset
    FROM header_values
    UNION ALL
    SELECT
        dump,
        byte_offset,
        variable,
        concat_ws(' ', part, packet_index, iteration, sub_iteration),
        count(*),
        string_agg(
            CASE
                -- Its digits. An export may print them with leading zeros in place of the fill.
                WHEN variable = 'NID_OPERATIONAL' THEN ltrim(rtrim(hex(raw), 'F'), '0')
                ELSE coalesce(raw::VARCHAR, hex(data))
            END,
            ' ' ORDER BY bit_offset
        ),
        min(bit_offset)
    FROM $fields SEMI JOIN wanted USING (dump, byte_offset)
    WHERE part <> 'undecoded' AND (raw IS NOT NULL OR variable = 'DMI_SYMB_STATUS')
    GROUP BY ALL
),

-- After a changed length or qualifier, all that follows differs. So only the first five are named.
found AS (
    SELECT
        p.dump, p.byte_offset, p.other_dump, p.other_byte_offset,
        array_to_string(
            list(a.variable || ' ' || a.value || ' or ' || b.value ORDER BY a.bit_offset, a.variable)[:5],
            '; '
        ) AS differences
    FROM pairs AS p
    JOIN stated AS a USING (dump, byte_offset)
    JOIN stated AS b
        ON (b.dump, b.byte_offset, b.variable, b.place, b.repeats)
        = (p.other_dump, p.other_byte_offset, a.variable, a.place, a.repeats)
    WHERE a.value <> b.value
    GROUP BY ALL
)

SELECT
    p.dump, p.byte_offset, p.engine, a.time, a.topic, a.raw,
    p.other_dump, p.other_byte_offset, b.time, b.topic, b.raw, p.name, p.other_name,
    coalesce(f.differences, 'other bits')
FROM pairs AS p
JOIN versions AS a USING (dump, byte_offset)
JOIN versions AS b ON b.dump = p.other_dump AND b.byte_offset = p.other_byte_offset
LEFT JOIN found AS f
    ON (f.dump, f.byte_offset, f.other_dump, f.other_byte_offset)
    = (p.dump, p.byte_offset, p.other_dump, p.other_byte_offset)
WHERE f.differences IS NOT NULL OR a.raw <> b.raw
ORDER BY p.engine, a.time, p.dump, p.byte_offset, p.other_dump;
