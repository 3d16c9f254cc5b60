-- From format 1 to format 2.

ALTER TABLE dueline_instances
    ADD history_bytes bigint NOT NULL DEFAULT 0,
    ADD counted_after bigint NOT NULL DEFAULT 0,
    ADD size          bigint NOT NULL DEFAULT 0;
UPDATE dueline_instances SET counted_after = revision;
