-- One row per label of a code (`raw`) or of a flag in a bit set (`bit`), by edition.
CREATE VIEW codes AS SELECT * FROM $files;
