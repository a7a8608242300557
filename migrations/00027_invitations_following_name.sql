-- +goose NO TRANSACTION
-- +goose Up
-- The invitations that a rename has to look at. An interrupted build leaves an invalid index, so it is dropped first.
DROP INDEX CONCURRENTLY IF EXISTS invitations_following_name;
CREATE INDEX CONCURRENTLY invitations_following_name ON invitations (workspace_id, expires_at) WHERE kept_workspace_name IS NULL;
