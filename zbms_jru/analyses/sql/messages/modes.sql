-- The name of each mode in English, German, French and Italian, to join on `mode`.
CREATE TEMP VIEW modes AS
SELECT * FROM _mode_names ORDER BY mode;
