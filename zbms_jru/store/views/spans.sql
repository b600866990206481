-- The stretches of each dump that count, their vehicle, and what turns an ordinal there into `seq`.
-- A span has a row for each block of 2^18 bytes that it touches, so that joins can hash on it.
CREATE SCHEMA internal;
CREATE TABLE internal.spans AS
SELECT dump, unnest(range(low >> 18, (high >> 18) + 1)) AS block, low, high, shift, engine, bridged
FROM (
    SELECT
        part[1] AS dump,
        part[2]::BIGINT AS low,
        part[3]::BIGINT AS high,
        part[4]::BIGINT AS shift,
        nullif(part[5], '')::INTEGER AS engine,
        part[6]::BIGINT AS bridged
    FROM (SELECT string_split(unnest(string_split($spans, ';')), ',') AS part)
    WHERE len(part) = 6
);
