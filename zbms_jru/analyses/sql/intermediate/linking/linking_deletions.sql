-- One row per record at which the on-board deletes the linking beyond a place on `along_m`,
-- with its authority (A.3.4.1.2). The timers that shorten an authority are not followed.
--
-- Key: record_seq, beyond_m
-- Reads: _command_context, _group_errors, _group_locations, _log, _packet_fields, _packets,
--        _statuses
-- Made as: view
WITH lengths AS (
    SELECT
        record_seq, packet_index,
        scale_m(value_of('Q_SCALE', variable, raw)) * (
            sum(raw) FILTER (variable IN ('L_SECTION', 'L_ENDSECTION'))
            + coalesce(max(raw) FILTER (variable IN ('D_DP', 'D_OL')), 0)
        ) AS length_m
    FROM _packet_fields
    WHERE packet IN (12, 15)
    GROUP BY record_seq, packet_index
)

-- An authority that ends well short of the one before (3.8.5.1.3).
SELECT k.record_seq, k.stretch, p.place_m + k.shift_m + length_m AS beyond_m
FROM _packets k
JOIN lengths USING (record_seq, packet_index)
JOIN _group_locations p USING (passage)
WHERE k.infill_for IS NULL AND k.fits_level
QUALIFY beyond_m + threshold.near_group_m()
    < lag(beyond_m) OVER (PARTITION BY p.standby_cycle ORDER BY k.record_seq, packet_index)

-- A conditional emergency stop (3.10.2.2), whether or not the on-board accepted it.
UNION ALL
SELECT record_seq, stretch, along_m
FROM _packet_fields
JOIN _log USING (record_seq)
WHERE variable = 'NID_MESSAGE' AND raw = 15

-- The stop under a brake for a balise group fault or a lost radio link (3.16.2.6.2, 3.16.3.4.5).
UNION ALL
SELECT l.record_seq, l.stretch, l.along_m
FROM _command_context b
JOIN _log l ON l.record_seq = b.stop_seq
SEMI JOIN (
    SELECT stretch, clock_s FROM _group_errors
    UNION ALL
    SELECT stretch, clock_s FROM _statuses
    WHERE message IN ('Balise read error', 'Communication error')
) e ON e.stretch = b.stretch AND e.clock_s BETWEEN b.clock_s - threshold.evidence_s() AND l.clock_s
