-- One row per balise group fault that can be a reason to brake. A recorded fault counts unless its
-- reaction is "none". Any other counts only beside the status message "Balise read error".
--
-- Key: record_seq, indicator, what
-- Reads: _group_faults, _statuses
-- Made as: view
WITH faults AS (
    SELECT
        record_seq, stretch, clock_s, verified, announced_seq,
        CASE WHEN in_message THEN 'balise_message_fault' ELSE 'linking_fault' END AS indicator,
        'group ' || group_name(country_of(bg), number_of(bg)) || ': ' || replace(kind, '_', ' ')
            || CASE WHEN recorded THEN '' ELSE ' (inferred)' END AS what,
        recorded AND reaction <> 'none' AS counts
    FROM _group_faults
),

messages AS (
    SELECT
        s.record_seq, s.end_seq, s.verified, s.message,
        arg_min(f, (NOT f.counts, abs(f.clock_s - s.clock_s), f.record_seq, f.what))
            FILTER (f.record_seq IS NOT NULL)
            AS fault
    FROM _statuses s
    LEFT JOIN faults f
        ON f.stretch = s.stretch AND abs(f.clock_s - s.clock_s) <= threshold.evidence_s()
    WHERE s.message = 'Balise read error'
    GROUP BY s.record_seq, s.end_seq, s.verified, s.message
)

SELECT record_seq, 'sign' AS form, indicator, what, verified, announced_seq AS with_seq,
    'announcement' AS with_what
FROM faults
WHERE counts OR record_seq IN (SELECT fault.record_seq FROM messages)
UNION ALL BY NAME
SELECT
    record_seq, end_seq, verified,
    CASE WHEN fault IS NULL THEN 'status' ELSE 'sign' END AS form,
    coalesce(fault.indicator, message) AS indicator,
    'status "' || message || '"' AS what
FROM messages
