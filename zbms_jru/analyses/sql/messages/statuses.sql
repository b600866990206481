-- Each system status message from the record in which it appears to the one in which it is gone.
-- Every record holds the whole set, so a message that is merely still shown does not appear again,
-- unless a hole may hide that it went.
CREATE TEMP TABLE _statuses AS
WITH flags AS (
    SELECT
        b.n, b.stretch, b.clock_s, b.holes, c.bit,
        b.verified AND c.verified AS verified,
        (b.raw >> c.bit::UBIGINT) & 1 = 1 AS shown,
        b.raw
    FROM _bodies b
    JOIN codes c USING (edition, variable)
    WHERE variable = 'SYSTEM_STATUS_MESSAGE'
),

turns AS (
    SELECT *
    FROM flags
    WINDOW w AS (PARTITION BY stretch, bit ORDER BY n)
    QUALIFY shown <> coalesce(lag(shown) OVER w, false)
        OR (shown AND raw = lag(raw) OVER w AND holes > lag(holes) OVER w)
)

SELECT
    n, stretch, clock_s, verified, names.en AS message, names.de AS message_de,
    lead(n) OVER (PARTITION BY stretch, bit ORDER BY n) AS end_n
FROM turns
JOIN _status_names names USING (bit)
QUALIFY shown;
