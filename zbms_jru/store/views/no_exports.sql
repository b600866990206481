-- Tables with the columns of schemas.py and no rows, for the views of a selection without exports.
-- A test holds them equal. Making them from schemas.py would slow every query by its imports.
CREATE TABLE internal.no_export (
    dump VARCHAR, kind VARCHAR, encoding VARCHAR, lacks VARCHAR[], unread BIGINT, remarks VARCHAR[],
    mapping VARCHAR, mapping_sha256 VARCHAR
);

CREATE TABLE internal.no_source_texts (
    dump VARCHAR, byte_offset BIGINT, sheet VARCHAR, line BIGINT, text VARCHAR, note VARCHAR
);
