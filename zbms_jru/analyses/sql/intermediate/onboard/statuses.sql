-- One row per system status message, from the record in which it appears to the one in which it is
-- gone. Every record holds the whole set. A message that is still shown gets no new row, unless it
-- may have gone and come back in a gap of the log.
--
-- Key: record_seq, message
-- Reads: _body_fields, _status_names, codes
-- Made as: table
WITH flags AS (
    SELECT
        b.record_seq, b.stretch, b.clock_s, b.log_gap_count, c.bit,
        b.verified AND c.verified AS verified,
        (b.raw >> c.bit::UBIGINT) & 1 = 1 AS shown,
        b.raw
    FROM _body_fields b
    JOIN codes c USING (edition, variable)
    WHERE variable = 'SYSTEM_STATUS_MESSAGE'
),

transitions AS (
    SELECT *
    FROM flags
    WINDOW w AS (PARTITION BY stretch, bit ORDER BY record_seq)
    QUALIFY shown <> coalesce(lag(shown) OVER w, false)
        OR (shown AND raw = lag(raw) OVER w AND log_gap_count > lag(log_gap_count) OVER w)
)

SELECT
    record_seq, stretch, clock_s, verified, names.en AS message, names.de AS message_de,
    lead(record_seq) OVER (PARTITION BY stretch, bit ORDER BY record_seq) AS end_seq
FROM transitions
JOIN _status_names names USING (bit)
QUALIFY shown
