-- Format 1. src/store/records.rs explains the columns.

CREATE TABLE instances (
    key      INTEGER PRIMARY KEY AUTOINCREMENT,
    name     TEXT    NOT NULL UNIQUE,
    uid      TEXT    NOT NULL,
    revision INTEGER NOT NULL DEFAULT 0,
    digest   INTEGER NOT NULL DEFAULT 0,
    floor    INTEGER NOT NULL DEFAULT 0,
    snapshot INTEGER NOT NULL DEFAULT 0,
    wake_at  INTEGER,
    summary  BLOB    NOT NULL DEFAULT x''
) STRICT;
CREATE INDEX instances_by_wake_at ON instances (wake_at) WHERE wake_at IS NOT NULL;

-- Apart from its instance, whose row every write replaces.
CREATE TABLE calendars (
    instance INTEGER PRIMARY KEY,
    calendar BLOB NOT NULL
) STRICT;

CREATE TABLE log (
    instance  INTEGER NOT NULL,
    first     INTEGER NOT NULL,
    last      INTEGER NOT NULL,
    part      INTEGER NOT NULL,
    continued INTEGER NOT NULL,
    checksum  INTEGER NOT NULL,
    events    BLOB    NOT NULL,
    PRIMARY KEY (instance, last, part)
) STRICT;

CREATE TABLE receipts (
    instance    INTEGER NOT NULL,
    request_id  BLOB    NOT NULL,
    revision    INTEGER NOT NULL,
    fingerprint BLOB    NOT NULL,
    PRIMARY KEY (instance, request_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX receipts_by_revision ON receipts (instance, revision);

CREATE TABLE snapshots (
    instance INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    part     INTEGER NOT NULL,
    body     BLOB    NOT NULL,
    PRIMARY KEY (instance, revision, part)
) STRICT;

-- Deleted instances whose rows are still being swept away.
CREATE TABLE garbage (instance INTEGER PRIMARY KEY) STRICT;
