-- One row per source file that is open, with the number of its records that lie in the period.
--
-- Key: sha256
-- Reads: _selected_records, dumps, exports
-- Made as: view
SELECT
    d.sha256, d.name, d.bytes, d.container, d.edition, d.edition_detected, d.layouts,
    d.layouts_sha256, d.records, d.warnings,
    coalesce(u.records, 0) AS used,
    e.kind AS export_kind, e.mapping_sha256,
    coalesce(e.lacks, []) AS lacks, coalesce(e.remarks, []) AS remarks
FROM dumps d
LEFT JOIN (SELECT dump, count(*) AS records FROM _selected_records GROUP BY dump) u
    ON u.dump = d.sha256
LEFT JOIN exports e ON e.dump = d.sha256
ORDER BY d.first_time, d.name, d.sha256
