-- One row per train trip that has no row in `brakes`, since its brake command is not in the log.
--
-- Key: dump, byte_offset
-- Reads: _trips_without_brake
-- Made as: table, cached
SELECT
    time, time AS last_time, 'trip_without_brake' AS subject, NULL::VARCHAR AS detail,
    1::BIGINT AS count, dump, byte_offset
FROM _trips_without_brake
