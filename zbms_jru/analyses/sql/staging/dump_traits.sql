-- One row per vehicle in a dump: how finely and how often its records give time and position.
--
--   dump_number      stands for the long hash, in its order, while the records are sorted
--   whole_seconds    no time has a fraction of a second (TTS unknown, or an export without it)
--   position_step_m  the step in which positions are given (Q_SCALE); 1 also stands for 10 cm
--   regular          a general message is due every general_s, so a silence means missing records
--
-- Key: dump, nid_engine
-- Reads: exports, records
-- Made as: table
SELECT
    dump,
    dense_rank() OVER (ORDER BY dump)::INTEGER AS dump_number,
    log_engine AS nid_engine,
    count(*) AS records,
    coalesce(bool_and(epoch_ms(time) % 1000 = 0), false) AS whole_seconds,
    CASE
        WHEN max(d_lrbg_m) > 0 AND bool_and(d_lrbg_m % 10 = 0)
            AND bool_and(doubt_over_m % 10 = 0) IS NOT false THEN 10
        ELSE 1
    END::TINYINT AS position_step_m,
    dump NOT IN (SELECT dump FROM exports WHERE list_contains(lacks, 'regular_records')) AS regular
FROM records
GROUP BY dump, log_engine
