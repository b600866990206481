-- One row per mission, from its start to its end. missions.sql has the rules.
CREATE TEMP VIEW trips AS
SELECT * EXCLUDE (start_n, end_n) FROM _missions ORDER BY start_n;
