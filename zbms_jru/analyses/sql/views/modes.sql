-- One row per mode: its name in English, German, French and Italian.
--
-- Key: mode
-- Reads: _mode_names
-- Made as: view
SELECT mode, en, de, fr, it FROM _mode_names ORDER BY mode
