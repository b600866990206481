-- One row per source file.
CREATE VIEW dumps AS SELECT * FROM $files;
