-- Format 1. The tables mirror the SQLite store's; src/store/records.rs explains the columns.

CREATE TABLE dueline_instances (
    key      bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name     text COLLATE "C" NOT NULL UNIQUE,
    uid      text   NOT NULL,
    revision bigint NOT NULL DEFAULT 0,
    digest   bigint NOT NULL DEFAULT 0,
    floor    bigint NOT NULL DEFAULT 0,
    snapshot bigint NOT NULL DEFAULT 0,
    wake_at  bigint,
    summary  bytea  NOT NULL DEFAULT ''
) WITH (fillfactor = 50);
CREATE INDEX ON dueline_instances (wake_at) WHERE wake_at IS NOT NULL;

CREATE TABLE dueline_calendars (
    instance bigint PRIMARY KEY,
    calendar bytea NOT NULL
);

CREATE TABLE dueline_log (
    instance  bigint NOT NULL,
    first     bigint NOT NULL,
    last      bigint NOT NULL,
    part      bigint NOT NULL,
    continued bigint NOT NULL,
    checksum  bigint NOT NULL,
    events    bytea  NOT NULL,
    PRIMARY KEY (instance, last, part)
);
ALTER TABLE dueline_log ALTER events SET STORAGE EXTERNAL;

CREATE TABLE dueline_receipts (
    instance    bigint NOT NULL,
    request_id  bytea  NOT NULL,
    revision    bigint NOT NULL,
    fingerprint bytea  NOT NULL,
    PRIMARY KEY (instance, request_id)
);
CREATE INDEX ON dueline_receipts (instance, revision);

CREATE TABLE dueline_snapshots (
    instance bigint NOT NULL,
    revision bigint NOT NULL,
    part     bigint NOT NULL,
    body     bytea  NOT NULL,
    PRIMARY KEY (instance, revision, part)
);
ALTER TABLE dueline_snapshots ALTER body SET STORAGE EXTERNAL;

-- Deleted instances whose rows are still being swept away.
CREATE TABLE dueline_garbage (instance bigint PRIMARY KEY);
