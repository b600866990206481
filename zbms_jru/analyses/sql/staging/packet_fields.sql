-- One row per variable that the analyses read from a received packet or its message header.
--
-- Key: record_seq, bit_offset, variable
-- Reads: _log, fields
-- Made as: table
SELECT l.record_seq, f.bit_offset, f.packet, f.packet_index, f.iteration, f.variable, f.raw
FROM fields f
JOIN (
    SELECT record_seq, dump, byte_offset, topic FROM _log
    WHERE topic IN ('balise_telegram', 'loop_message', 'from_rbc', 'from_riu')
        -- A packet of a higher minor version is skipped without harm (3.17.3.11).
        AND status IN ('ok', 'header_spare', 'embedded_unknown_packet')
) l USING (dump, byte_offset)
WHERE f.variable IN (
    'NID_MESSAGE', 'NID_LRBG', 'D_REF', 'Q_DIR', 'Q_SCALE', 'NID_C', 'NID_BG', 'D_LINK',
    'Q_LINKORIENTATION', 'Q_LINKREACTION', 'Q_LOCACC', 'V_MAIN', 'Q_SRSTOP', 'Q_ASPECT',
    'Q_TEXTCONFIRM', 'Q_TEXT', 'X_TEXT', 'NID_VBCMK', 'D_POSOFF', 'Q_MPOSITION', 'M_POSITION'
) AND CASE f.part
    -- Of the messages, only the unconditional emergency stop is looked for by its number.
    WHEN 'header' THEN l.topic <> 'balise_telegram' AND (f.variable <> 'NID_MESSAGE' OR f.raw = 16)
    ELSE f.packet IN (0, 3, 5, 6, 12, 16, 72, 73, 74, 76, 79, 132, 136, 137, 145, 200)
END
