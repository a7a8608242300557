-- +goose Up
-- Workspaces that have pending usage to summarize from some time on, so that finding them reads no table that grows with usage.
CREATE TABLE usage_to_summarize (
    due_at       timestamptz NOT NULL,
    workspace_id uuid NOT NULL,
    PRIMARY KEY (due_at, workspace_id)
);

INSERT INTO usage_to_summarize SELECT DISTINCT now(), workspace_id FROM usage_pending;

-- Both triggers served only the first release. Later ones add their own pending usage, and purge all of a deleted workspace's usage.
DROP TRIGGER note_usage_purge ON workspaces;
DROP TRIGGER add_pending_usage ON usage_events;
DROP FUNCTION note_usage_purge, add_pending_usage;

-- Where the first release has worked a workspace's purge, its summaries may be left. A database without the job queue has no such workspace.
-- +goose StatementBegin
DO $$
BEGIN
    IF to_regclass('river_job') IS NOT NULL THEN
        WITH deleted AS (DELETE FROM usage_purges RETURNING workspace_id)
        INSERT INTO river_job (kind, args, max_attempts) SELECT 'purge_usage', jsonb_build_object('workspace_id', workspace_id), 25 FROM deleted;
    END IF;
END $$;
-- +goose StatementEnd
