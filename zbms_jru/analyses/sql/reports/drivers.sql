-- One row per vehicle, driver and day of the period.
--
-- Key: nid_engine, driver_id, first
-- Reads: _selected_records, records
-- Made as: view
SELECT nid_engine, driver_id, min(time) AS first, max(time) AS last
FROM _selected_records
JOIN (SELECT dump, byte_offset, driver_id FROM records) USING (dump, byte_offset)
WHERE driver_id <> ''
GROUP BY nid_engine, driver_id, time::DATE
ORDER BY first, nid_engine, driver_id
