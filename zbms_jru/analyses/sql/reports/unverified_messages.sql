-- One row per message in the period that was read by a layout that is not verified. `raw` is the
-- first such record; it is NULL if all are from exports.
--
-- Key: edition, nid_message
-- Reads: _selected_records, records
-- Made as: view
SELECT edition, nid_message, count(*) AS records, arg_min(raw, seq) AS raw
FROM records
SEMI JOIN (FROM _selected_records WHERE NOT verified) USING (dump, byte_offset)
GROUP BY edition, nid_message
ORDER BY edition, nid_message
