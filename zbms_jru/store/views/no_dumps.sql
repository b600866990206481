-- Tables with the columns of schemas.py and no rows, for the views of a selection without dumps.
-- A test holds them equal. Making them from schemas.py would slow every query by its imports.
CREATE TABLE internal.no_dump (
    sha256 VARCHAR, name VARCHAR, source VARCHAR, bytes BIGINT, container VARCHAR, edition VARCHAR,
    edition_detected BOOLEAN, layouts VARCHAR, layouts_sha256 VARCHAR, record_order VARCHAR,
    seam_offset BIGINT, records BIGINT, flagged BIGINT, unverified BIGINT, gaps BIGINT,
    gap_bytes BIGINT, damaged_bytes BIGINT, first_time TIMESTAMP_MS, last_time TIMESTAMP_MS,
    warnings VARCHAR[], ingested_at TIMESTAMP_MS, zbms_version VARCHAR
);

CREATE TABLE internal.no_records (
    dump VARCHAR, ordinal BIGINT, edition VARCHAR, byte_offset BIGINT, raw BLOB, time TIMESTAMP_MS,
    nid_engine INTEGER, nid_message SMALLINT, topic VARCHAR, speed_kmh SMALLINT, mode VARCHAR,
    level VARCHAR, system_version VARCHAR, nid_c SMALLINT, nid_bg SMALLINT, d_lrbg_m DOUBLE,
    q_dirlrbg TINYINT, q_dlrbg TINYINT, doubt_over_m DOUBLE, doubt_under_m DOUBLE,
    solr_nid_c SMALLINT, solr_nid_bg SMALLINT, d_solr_m DOUBLE, q_dirsolr TINYINT, q_dsolr TINYINT,
    solr_doubt_over_m DOUBLE, solr_doubt_under_m DOUBLE, driver_id VARCHAR, nid_operational VARCHAR,
    embedded_version VARCHAR, version_inferred BOOLEAN, status VARCHAR, verified BOOLEAN
);

CREATE TABLE internal.no_fields (
    dump VARCHAR, byte_offset BIGINT, bit_offset SMALLINT, bits SMALLINT, part VARCHAR,
    packet SMALLINT, packet_index SMALLINT, iteration SMALLINT, sub_iteration SMALLINT,
    variable VARCHAR, raw UBIGINT, data BLOB
);

CREATE TABLE internal.no_gaps (
    dump VARCHAR, byte_offset BIGINT, bytes BIGINT, reason VARCHAR, damage BOOLEAN, raw BLOB
);

CREATE TABLE internal.no_codes (
    edition VARCHAR, variable VARCHAR, raw UBIGINT, bit SMALLINT, bits SMALLINT, label VARCHAR,
    description VARCHAR, verified BOOLEAN
);
