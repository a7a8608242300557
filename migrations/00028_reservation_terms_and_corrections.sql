-- +goose NO TRANSACTION
-- +goose Up
-- Each statement may run again after an interruption, and locks one table.

-- A subscription's period that starts no later than carry_until also counts the usage since carry_from, when the period that it cut short began.
ALTER TABLE workspaces
    ADD COLUMN IF NOT EXISTS carry_from timestamptz,
    ADD COLUMN IF NOT EXISTS carry_until timestamptz;

ALTER TABLE usage_counters
    ADD COLUMN IF NOT EXISTS allowance bigint, -- when the period was last the current one; null where an earlier release kept the counter
    ADD COLUMN IF NOT EXISTS settled_later bigint NOT NULL DEFAULT 0; -- what its allowance paid of reservations that outlasted the period

-- The widest terms that the workspace has had while the reservation was open. reserved_at is null where an earlier release made it.
ALTER TABLE usage_reservations
    ADD COLUMN IF NOT EXISTS reserved_at timestamptz,
    ADD COLUMN IF NOT EXISTS allowance bigint NOT NULL DEFAULT 0,
    ADD COLUMN IF NOT EXISTS overage_limit bigint NOT NULL DEFAULT 0,
    ADD COLUMN IF NOT EXISTS subscription_id text NOT NULL DEFAULT '',
    ADD COLUMN IF NOT EXISTS price_id text NOT NULL DEFAULT '',
    -- Releasing also moves expires_at to that moment, so that every release stops counting the reservation.
    ADD COLUMN IF NOT EXISTS is_released boolean NOT NULL DEFAULT false;

DROP INDEX CONCURRENTLY IF EXISTS usage_reservations_to_list; -- An interrupted build leaves an invalid one.
CREATE INDEX CONCURRENTLY usage_reservations_to_list ON usage_reservations (workspace_id, expires_at, id) WHERE NOT is_settled;

-- The part of a delta that was voided after Stripe had it, and that the operator has been told to refund.
ALTER TABLE overage_deltas ADD COLUMN IF NOT EXISTS voided bigint NOT NULL DEFAULT 0;

-- What a deleted workspace had used, for its last invoices. It names no person, and is kept for good.
CREATE TABLE IF NOT EXISTS deleted_workspace_usage (
    workspace_id uuid NOT NULL,
    month        date NOT NULL, -- its first day, in UTC
    event_type   text COLLATE "C" NOT NULL,
    plan_id      text NOT NULL, -- at the deletion
    events       bigint NOT NULL,
    quantity     numeric NOT NULL,
    reserved     numeric NOT NULL, -- by reservations that were open at the deletion, in its month
    PRIMARY KEY (workspace_id, month, event_type)
);
