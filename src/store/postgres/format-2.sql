-- From format 1 to format 2.

ALTER TABLE dueline_instances
    ADD history_bytes bigint NOT NULL DEFAULT 0,
    ADD counted_after bigint NOT NULL DEFAULT 0,
    ADD size          bigint NOT NULL DEFAULT 0;
UPDATE dueline_instances SET counted_after = revision;

-- A daemon of format 1 that is still running would misread the new events. Each of its reads and writes
-- begins with this column, so under a new name it stops them all.
ALTER TABLE dueline_instances RENAME digest TO log_digest;
