-- One row per balise group, the one that got worse most clearly first.
--
-- A passage is bad if it has a fault or an unread duplicate. `score` is the Cochran-Armitage test
-- for a trend in the share of bad passages from week to week, in standard deviations.
--
-- Key: nid_c, nid_bg
-- Reads: balise_health, balise_weeks
-- Made as: table
WITH weeks AS (
    SELECT
        *,
        least(faults + unread_duplicates, passages) AS bad,
        round(bad / passages, 4) AS rate,
        (week - min(week) OVER (PARTITION BY nid_c, nid_bg)) // 7 AS x
    FROM balise_weeks
),

-- All sums are whole numbers, so they do not depend on the order of adding.
sums AS (
    SELECT
        nid_c, nid_bg,
        count(*) AS weeks,
        min(week) AS first_week,
        max(week) AS last_week,
        arg_min(rate, week) AS first_rate,
        arg_max(rate, week) AS last_rate,
        list(rate ORDER BY week) AS weekly_rates,
        sum(passages) AS total,
        sum(bad) AS total_bad,
        sum(passages) * sum(bad * x) - sum(bad) * sum(passages * x) AS covariance,
        sum(passages) * sum(passages * x * x) - sum(passages * x) * sum(passages * x) AS variance
    FROM weeks
    GROUP BY nid_c, nid_bg
)

SELECT
    nid_c,
    nid_bg,
    weeks,
    first_week,
    last_week,
    total::BIGINT AS passages,
    total_bad::BIGINT AS bad_passages,
    first_rate,
    last_rate,
    round(covariance / nullif(variance, 0), 4) AS rate_per_week,
    round(covariance / nullif(sqrt(variance * (total_bad / total) * (total - total_bad)), 0), 2)
        AS score,
    CASE
        WHEN weeks < 2 THEN 'too_few_weeks'
        WHEN score >= threshold.trend_score() THEN 'worse'
        WHEN score <= -threshold.trend_score() THEN 'better'
        ELSE 'steady'
    END AS finding,
    h.verdict,
    weekly_rates
FROM sums
JOIN (SELECT nid_c, nid_bg, verdict FROM balise_health) h USING (nid_c, nid_bg)
ORDER BY coalesce(score, 0) DESC, last_rate DESC, nid_c, nid_bg
