-- One row per range of bytes that is not a record.
CREATE VIEW gaps AS SELECT * FROM $files;
