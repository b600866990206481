-- Each set of dumps that have a record in common: the same bytes or, with an export among them,
-- the same message in the same second at the same place.
SELECT list_sort(list_distinct(list(dump)))
FROM $files
WHERE raw IS NOT NULL
GROUP BY raw
HAVING min(dump) <> max(dump)
UNION
SELECT list_sort(list_distinct(list(dump)))
FROM $files
WHERE time IS NOT NULL AND nid_bg IS NOT NULL
GROUP BY date_trunc('second', time), topic, nid_bg, d_lrbg_m, speed_kmh
HAVING min(dump) <> max(dump) AND bool_or(raw IS NULL);
