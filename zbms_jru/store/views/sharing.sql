-- Each set of dumps that have a record in common.
SELECT DISTINCT list_sort(list_distinct(list(dump)))
FROM $files
GROUP BY raw
HAVING min(dump) <> max(dump);
