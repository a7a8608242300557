-- +goose Up
-- Workspaces that their creator has left or that are deleted, for as long as they still count against workspaces_per_user.
-- A row outlives its workspace and its user, so it has no foreign key, and knows the user only as erased_users does.
CREATE TABLE left_workspaces (
    workspace_id   uuid PRIMARY KEY,
    creator_sha256 bytea NOT NULL,
    counts_until   timestamptz NOT NULL
);
CREATE INDEX left_workspaces_by_creator ON left_workspaces (creator_sha256);

-- The period before the subscription's present one, which a trial or a change of interval gives another length.
ALTER TABLE workspaces ADD COLUMN previous_period_start timestamptz, ADD COLUMN previous_period_end timestamptz;
