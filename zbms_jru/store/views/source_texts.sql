-- One row per record and per gap of an export: the text that is its evidence.
CREATE VIEW source_texts AS SELECT * FROM $files;
