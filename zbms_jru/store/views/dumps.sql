-- One row per source file.
CREATE VIEW dumps AS
SELECT * REPLACE (
    first_time::TIMESTAMP AS first_time,
    last_time::TIMESTAMP AS last_time,
    ingested_at::TIMESTAMP AS ingested_at
)
FROM $files;
