-- Balise group faults as reasons to brake. A recorded fault counts unless its reaction is "none".
-- Any other counts only beside the message "Balise read error", which then tells of that fault.
CREATE TEMP VIEW _fault_clues AS
WITH faults AS (
    SELECT
        n, stretch, clock_s, verified, announced_n,
        CASE WHEN in_message THEN 'balise message fault' ELSE 'linking fault' END AS clue,
        'group ' || group_name(country_of(bg), number_of(bg)) || ': ' || replace(kind, '_', ' ')
            || CASE WHEN recorded THEN '' ELSE ' (inferred)' END AS what,
        recorded AND reaction <> 'none' AS counts
    FROM _faults
),

messages AS (
    SELECT
        s.n, s.end_n, s.verified, s.message,
        arg_min(f, (NOT f.counts, abs(f.clock_s - s.clock_s), f.n, f.what)) FILTER (f.n IS NOT NULL)
            AS fault
    FROM _statuses s
    LEFT JOIN faults f ON f.stretch = s.stretch AND abs(f.clock_s - s.clock_s) <= evidence_s()
    WHERE s.message = 'Balise read error'
    GROUP BY s.n, s.end_n, s.verified, s.message
)

SELECT n, 'sign' AS form, clue, what, verified, announced_n AS with_n, 'announcement' AS with_what
FROM faults
WHERE counts OR n IN (SELECT fault.n FROM messages)
UNION ALL BY NAME
SELECT
    n, end_n, verified,
    CASE WHEN fault IS NULL THEN 'status' ELSE 'sign' END AS form,
    coalesce(fault.clue, message) AS clue,
    'status "' || message || '"' AS what
FROM messages;
