-- From format 2 to format 3, whose events and snapshots may hold plants.

-- A daemon of format 2 that is still running would take a plant for a book. Each of its reads and writes
-- begins with this column, so under a new name it stops them all.
ALTER TABLE dueline_instances RENAME log_digest TO history_digest;
