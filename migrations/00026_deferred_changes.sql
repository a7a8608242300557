-- +goose Up
-- What a change with too many subjects for its own transaction leaves to a job. Neither table has a foreign key:
-- a deleted workspace still owes its webhooks, and the jobs delete their own rows.

-- Each row stands for the audit events and webhooks of up to 500 subjects.
CREATE TABLE deferred_audit_events (
    workspace_id    uuid NOT NULL,
    id              bigint GENERATED ALWAYS AS IDENTITY,
    occurred_at     timestamptz NOT NULL,
    actor_id        text COLLATE "C",
    actor_kind      text NOT NULL,
    access_token_id uuid,
    kind            text NOT NULL, -- names the Go code that turns the subjects into events
    subjects        json NOT NULL, -- an array of values for each column
    people          text[] COLLATE "C" NOT NULL, -- the user IDs and addresses among them, for an erasure to wait for
    PRIMARY KEY (workspace_id, id)
);
-- Compressing would lengthen the change, for rows that are soon deleted.
ALTER TABLE deferred_audit_events ALTER COLUMN subjects SET STORAGE EXTERNAL, ALTER COLUMN people SET STORAGE EXTERNAL;

-- Each row is a range of tokens, by creation, that a policy has still to shorten. A workspace's ranges do not overlap.
CREATE TABLE token_shortenings (
    workspace_id     uuid NOT NULL,
    id               uuid NOT NULL,
    occurred_at      timestamptz NOT NULL,
    actor_id         text COLLATE "C",
    actor_kind       text NOT NULL,
    access_token_id  uuid,
    latest_expiry    timestamptz NOT NULL,
    after_created_at timestamptz NOT NULL, -- moves up with each batch
    after_id         uuid NOT NULL,
    last_created_at  timestamptz NOT NULL,
    last_id          uuid NOT NULL,
    PRIMARY KEY (workspace_id, id)
);
