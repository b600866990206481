-- One row per message in the period that was read by a layout that is not verified. `raw` is the
-- first such record; it is NULL if all are from exports.
--
-- Key: edition, nid_message
-- Reads: records
-- Made as: view
SELECT edition, nid_message, count(*) AS records, arg_min(raw, seq) AS raw
FROM records
WHERE in_period(time) AND NOT verified
GROUP BY edition, nid_message
ORDER BY edition, nid_message
