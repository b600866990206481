-- Each set of dumps that have a record in common.
SELECT DISTINCT list_sort(list_distinct(list(dump)))
FROM $files
WHERE raw IS NOT NULL
GROUP BY raw
HAVING min(dump) <> max(dump);
