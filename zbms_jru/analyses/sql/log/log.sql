-- The log as every analysis reads it: one row per record, in order of `n`.
--
--   stretch  n of the first record since a power-up or a long silence. No analysis looks outside
--            a stretch, so those that do not touch the period asked for are left out
--   spell    n of the first record since the on-board last entered Stand By
--   clock_s  seconds since the stretch began; never runs backwards
--   run_m    distance run in the stretch; never falls
--   along_m  the same, falling while the train moves backwards
--   holes    places so far at which records may be missing
--   blind    steps so far in which a group may have gone by unseen, or the distance is a guess
CREATE TEMP TABLE _log AS
WITH marked AS (
    SELECT
        *,
        last_value(CASE WHEN first THEN n END IGNORE NULLS) OVER so_far AS stretch,
        last_value(CASE WHEN first OR (mode = 'SB' AND mode_before <> 'SB') THEN n END IGNORE NULLS)
            OVER so_far AS spell,
        -- 1 forwards, -1 backwards: as the position last moved over a telling step.
        last_value(CASE
            WHEN first OR (lrbg = lrbg_before AND orientation <> orientation_before) THEN 1
            WHEN step_from = 'position' AND abs(step_cm) >= 100 AND elapsed_ms >= 1000 * instant_s()
                THEN sign(step_cm)
        END IGNORE NULLS) OVER so_far::TINYINT AS sense
    FROM _steps
    WINDOW so_far AS (ROWS UNBOUNDED PRECEDING)
),

summed AS (
    SELECT
        *,
        sum(elapsed_ms) OVER so_far::BIGINT AS clock_ms,
        sum(abs(step_cm)) OVER so_far::BIGINT AS run_cm,
        sum(if(step_from = 'position', step_cm, sense * step_cm)) OVER so_far::BIGINT AS along_cm,
        count(CASE WHEN after_hole THEN 1 END) OVER so_far::INTEGER AS holes,
        count(CASE WHEN step_from <> 'position' AND (after_hole OR astray OR (
            step_from = 'speed' AND lrbg_before IS NOT NULL AND step_cm > 0
            AND lrbg IS DISTINCT FROM lrbg_before
        )) THEN 1 END) OVER so_far::INTEGER AS blind
    FROM marked
    WINDOW so_far AS (ROWS UNBOUNDED PRECEDING)
)

SELECT
    * EXCLUDE (first, astray, elapsed_ms, step_cm, clock_ms, run_cm, along_cm),
    elapsed_ms / 1000 AS step_s,
    abs(step_cm) / 100 AS step_m,
    (clock_ms - last_value(CASE WHEN first THEN clock_ms END IGNORE NULLS) OVER so_far) / 1000
        AS clock_s,
    (run_cm - last_value(CASE WHEN first THEN run_cm END IGNORE NULLS) OVER so_far) / 100 AS run_m,
    (along_cm - last_value(CASE WHEN first THEN along_cm END IGNORE NULLS) OVER so_far) / 100
        AS along_m
FROM summed
WINDOW so_far AS (ROWS UNBOUNDED PRECEDING)
QUALIFY in_order(lag(n) OVER (), n);

DELETE FROM _log
WHERE stretch NOT IN (SELECT DISTINCT stretch FROM _log WHERE in_period(time));
