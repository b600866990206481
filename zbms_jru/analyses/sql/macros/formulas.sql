-- Small formulas shared by the views. The figures they use are in specs/operating.

-- A balise group as one number, as in NID_LRBG. NID_BG 16383 names no particular group.
CREATE TEMP MACRO group_id(nid_c, nid_bg) AS nid_c::INTEGER * 16384 + nid_bg::INTEGER;
CREATE TEMP MACRO country_of(id) AS (id // 16384)::INTEGER;
CREATE TEMP MACRO number_of(id) AS nullif(id % 16384, 16383)::INTEGER;
CREATE TEMP MACRO group_name(nid_c, nid_bg) AS coalesce(nid_c || '/' || nid_bg, '(unknown)');

-- Directions keep the codes of Q_DIR.
CREATE TEMP MACRO direction_name(code) AS CASE code WHEN 0 THEN 'reverse' WHEN 1 THEN 'nominal' END;

-- Metres per step under a Q_SCALE; NULL for the spare value.
CREATE TEMP MACRO scale_m(q_scale) AS
    CASE q_scale WHEN 0 THEN 0.1 WHEN 1 THEN 1 WHEN 2 THEN 10 END::DOUBLE;

-- Linking and authorities count from an RBC in levels 2 and 3, and otherwise in level 1 (4.8.3).
CREATE TEMP MACRO level_accepts(level, topic) AS
    if(topic = 'from_rbc', level IN ('2', '3'), level = '1');

-- Whether the on-board checks linking (4.5.2). In a log without modes, a site list is checked.
CREATE TEMP MACRO checks_linking(mode, source) AS
    coalesce(list_contains(threshold.linking_modes(), mode), source = 'site');

-- In a GROUP BY over fields: the value of a variable that occurs once.
CREATE TEMP MACRO value_of(name, variable, raw) AS
    (any_value(raw) FILTER (variable = name))::BIGINT;

-- Between two rows of _log. Where a time is unknown, clock_s is a guess and no result.
CREATE TEMP MACRO seconds_between(a, b) AS
    CASE WHEN a.time IS NOT NULL AND b.time IS NOT NULL THEN round(b.clock_s - a.clock_s, 2) END;

CREATE TEMP MACRO in_period(t) AS
    (period_start() IS NULL OR t >= period_start()) AND (period_end() IS NULL OR t < period_end());

-- For NumPy, which has no NULL.
CREATE TEMP MACRO or_nan(x) AS coalesce(x::DOUBLE, 'nan'::DOUBLE);
