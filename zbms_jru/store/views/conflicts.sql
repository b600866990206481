-- One row per version of a record that differs from the version that counts.
CREATE TABLE internal.conflicts (
    dump VARCHAR, byte_offset BIGINT, log_engine INTEGER, time TIMESTAMP, topic VARCHAR, raw BLOB,
    other_dump VARCHAR, other_byte_offset BIGINT, other_time TIMESTAMP, other_topic VARCHAR,
    other_raw BLOB, name VARCHAR, other_name VARCHAR, differences VARCHAR
);
CREATE VIEW conflicts AS SELECT * FROM internal.conflicts;
