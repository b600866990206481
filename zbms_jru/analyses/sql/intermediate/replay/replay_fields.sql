-- One row per variable that the state machine may read.
-- Those outside any packet have packet -1. The lists come from zbms_jru/replay/vocabulary.py.
--
-- Key: record_seq, bit_offset, variable
-- Reads: _log, _replay_records, fields
-- Made as: table
WITH wanted AS MATERIALIZED (
    SELECT record_seq, dump, byte_offset, topic FROM _log
    SEMI JOIN _replay_records USING (record_seq)
    WHERE list_contains(state_machine.topics(), topic)
        AND status IN ('ok', 'header_spare', 'stray_time', 'embedded_unknown_packet')
)

SELECT
    l.record_seq, f.bit_offset, coalesce(f.packet, -1) AS packet, f.packet_index, f.variable,
    f.raw::BIGINT AS raw
-- With the short list of dumps, DuckDB does not read the files of the others.
FROM (FROM fields JOIN (SELECT DISTINCT dump FROM wanted) USING (dump)) f
JOIN wanted l USING (dump, byte_offset)
WHERE f.bits <= 32 AND f.raw IS NOT NULL AND CASE
    WHEN f.part = 'packet' THEN l.topic <> 'to_rbc'
        AND list_contains(state_machine.packets(), f.packet)
        AND f.variable NOT IN ('NID_PACKET', 'L_PACKET', 'N_ITER', 'Q_NEWCOUNTRY')
    WHEN l.topic = 'balise_telegram' THEN f.variable IN ('N_PIG', 'M_DUP')
    WHEN l.topic IN ('from_rbc', 'to_rbc', 'from_riu') THEN f.part = 'header'
        AND f.variable NOT IN ('L_MESSAGE', 'M_ACK', 'NID_ENGINE')
    ELSE true
END
