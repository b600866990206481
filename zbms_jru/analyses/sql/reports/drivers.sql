-- One row per vehicle, driver and day of the period. Only a report with --driver reads it.
--
-- Key: nid_engine, driver_id, first
-- Reads: records
-- Made as: view
SELECT nid_engine, driver_id, min(time) AS first, max(time) AS last
FROM records
WHERE in_period(time) AND driver_id <> ''
GROUP BY nid_engine, driver_id, time::DATE
ORDER BY first, nid_engine, driver_id
