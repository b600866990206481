-- The faults that positions and telegrams show, whatever the on-board recorded. Nothing is inferred
-- across a blind step, or in a mode that does not check linking.
CREATE TEMP TABLE _inferred AS
WITH sighted AS (
    SELECT
        e.*,
        l.n,
        e.found_n <= e.checked_n AND e.place_blind = e.blind
            AND list_contains(linking_modes(), l.mode_before) AS checked,
        _window(e, NULL, NULL) AS widest,
        CASE WHEN l.lrbg = e.base_bg THEN _window(e, l.doubt_over_m, l.doubt_under_m)
            ELSE widest END
            AS own,
        -- If the on-board accepted the group, only a place outside both windows overrules it.
        least((own).start_m, CASE WHEN e.accepted THEN (widest).start_m END) AS start_m,
        greatest((own).end_m, CASE WHEN e.accepted THEN (widest).end_m END) AS end_m,
        CASE
            WHEN e.measured_m < start_m - slack_m() THEN 'early'
            WHEN e.measured_m > end_m + slack_m() THEN 'late'
            WHEN e.wrong_direction THEN 'wrong_direction'
        END AS kind
    FROM _expected e
    JOIN _log l ON l.n = e.found_n
    WHERE e.found_n > e.from_n
),

-- The first record at which the window has gone by, or a later group of the list is read
-- (3.16.2.3.1 b, c). If that is the list's own first record, the older list has the fault.
overdue AS (
    SELECT
        e.*,
        l.n,
        l.along_m - e.antenna_offset_m - e.base_m AS reached_m,
        CASE WHEN l.lrbg = e.base_bg
            THEN _window(e, l.doubt_over_m, l.doubt_under_m) ELSE _window(e, NULL, NULL)
        END AS own,
        l.n > e.from_n AND l.blind = e.blind AND list_contains(linking_modes(), l.mode_before)
            AS checked
    FROM (
        SELECT *, unnest(range(from_n, least(checked_n, found_n - 1) + 1)) AS n
        FROM _expected
        WHERE found_n IS NULL
            OR (from_n, k) IN (SELECT (from_n, k) FROM sighted WHERE kind = 'late')
    ) e
    JOIN _log l USING (n)
    WHERE reached_m > (own).end_m + decision_m() + slack_m() OR l.n >= e.overtaken_n
    QUALIFY row_number() OVER (PARTITION BY e.from_n, e.k ORDER BY l.n) = 1
),

misplaced AS (
    SELECT
        n, bg, kind, CASE kind WHEN 'wrong_direction' THEN 'trip' ELSE reaction END AS reaction,
        source, announced_n, base_bg, expected_m, measured_m, start_m, end_m
    FROM sighted
    WHERE kind IS NOT NULL AND (
        checked OR (from_n, k) IN (SELECT (from_n, k) FROM overdue WHERE checked)
    )
    UNION ALL
    SELECT
        n, bg, 'missing', reaction, source, announced_n, base_bg, expected_m, NULL,
        own.start_m, own.end_m
    FROM overdue
    WHERE checked AND found_n IS NULL
),

-- A group that the on-board accepted was read whole, whatever the log kept of it. Nor is a group
-- judged at the edge of the log, beside a hole, or with a balise that may be covered (3.15.9.3).
unsound AS (
    SELECT
        p.last_n AS n,
        p.bg,
        CASE WHEN p.complete THEN 'inconsistent' ELSE 'incomplete' END AS kind,
        e.reaction, e.source, e.announced_n, e.base_bg, e.expected_m, e.measured_m, e.start_m,
        e.end_m
    FROM _passed p
    JOIN _stretches s USING (stretch)
    JOIN _log before ON before.n = greatest(p.first_n - 1, p.stretch)
    JOIN _log after ON after.n = least(p.last_n + 1, s.last_n)
    LEFT JOIN (SELECT * FROM sighted WHERE checked) e USING (passage)
    WHERE e.kind IS NULL AND (p.complete AND p.counters_differ OR (
        NOT p.complete AND NOT p.accepted AND after.holes = before.holes
        AND p.first_n > p.stretch AND s.run_m - p.run_m > group_break_m()
        AND after.sense = before.sense
    )) AND p.passage NOT IN (
        SELECT passage FROM _readings JOIN _packet_fields USING (n) WHERE packet IN (0, 200)
    )
)

SELECT f.*, l.stretch, l.spell, l.run_m
FROM (SELECT * FROM misplaced UNION ALL BY NAME SELECT * FROM unsound) f
JOIN _log l USING (n)
-- A late group that a repeated list announces again is one fault.
QUALIFY row_number() OVER (PARTITION BY f.n, f.bg ORDER BY f.announced_n DESC, f.expected_m) = 1;
