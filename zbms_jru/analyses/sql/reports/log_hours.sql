-- One row per vehicle and hour of the period that has records. Those without a time have one row.
--
-- Key: nid_engine, first
-- Reads: _selected_records
-- Made as: table
SELECT nid_engine, count(*) AS records, min(time) AS first, max(time) AS last
FROM _selected_records
GROUP BY nid_engine, date_trunc('hour', time)
ORDER BY nid_engine, first
