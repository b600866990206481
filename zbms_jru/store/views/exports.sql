-- One row per source file that holds decoded values in place of the recorder's bytes.
CREATE VIEW exports AS SELECT * FROM $files;
