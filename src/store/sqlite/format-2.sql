-- From format 1 to format 2. It reads no log, so neither a large store nor a damaged one stops it.

ALTER TABLE instances ADD COLUMN history_bytes INTEGER NOT NULL DEFAULT 0;
ALTER TABLE instances ADD COLUMN counted_after INTEGER NOT NULL DEFAULT 0;
ALTER TABLE instances ADD COLUMN size          INTEGER NOT NULL DEFAULT 0;
UPDATE instances SET counted_after = revision;

-- Receipts on their way to their table; receipts.rs says why. It has no index.
CREATE TABLE new_receipts (
    instance    INTEGER NOT NULL,
    request_id  BLOB    NOT NULL,
    revision    INTEGER NOT NULL,
    fingerprint BLOB    NOT NULL
) STRICT;
