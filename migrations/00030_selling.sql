-- +goose Up
-- While a change of plan is under way, the workspace can use no more than this plan allows.
ALTER TABLE workspaces ADD COLUMN next_plan_id text;

ALTER TABLE subscriptions
    ADD COLUMN trial_start timestamptz,
    ADD COLUMN trial_end timestamptz,
    ADD COLUMN cancel_at timestamptz,
    ADD COLUMN items jsonb,
    ADD COLUMN pending_price_id text, -- what a schedule puts in place when the period ends
    ADD COLUMN pending_plan_id text,
    ADD COLUMN confirmation_url text, -- where an owner confirms the payment for a change
    ADD COLUMN unpaid_change jsonb, -- a change that is in effect while its invoice is not paid
    ADD COLUMN change_invoice_id text,
    ADD COLUMN read_at timestamptz, -- null until these columns have been filled from Stripe
    ADD COLUMN details_reading bigint NOT NULL DEFAULT 0; -- the reading that filled them

-- A change to a subscription that has begun, and whose outcome is not stored yet.
CREATE TABLE subscription_changes (
    workspace_id uuid PRIMARY KEY REFERENCES workspaces ON DELETE CASCADE,
    align_for    text NOT NULL
);

-- What each metered price of a subscription costs, also after its item is gone.
CREATE TABLE overage_prices (
    workspace_id    uuid NOT NULL REFERENCES workspaces ON DELETE CASCADE,
    subscription_id text COLLATE "C" NOT NULL,
    price_id        text COLLATE "C" NOT NULL,
    terms           jsonb NOT NULL,
    PRIMARY KEY (workspace_id, subscription_id, price_id)
);

-- It has no foreign key, since neither deleting the workspace nor erasing its owner earns another trial.
CREATE TABLE trials (
    workspace_id uuid PRIMARY KEY,
    owner_sha256 bytea UNIQUE, -- of the user's ID; null for a trial that was granted at Stripe
    checkout_id  text NOT NULL DEFAULT '',
    started      boolean NOT NULL
);

-- It has no foreign key, since a payment may arrive after the workspace is deleted. internal/billing/pack explains the states.
CREATE TABLE credit_purchases (
    workspace_id      uuid NOT NULL,
    checkout_id       text COLLATE "C" NOT NULL UNIQUE,
    membership_id     uuid NOT NULL,
    pack_name         text NOT NULL,
    event_type        text COLLATE "C" NOT NULL,
    quantity          bigint NOT NULL,
    valid_days        integer,
    state             text NOT NULL,
    abandoned         boolean NOT NULL,
    payment_intent_id text COLLATE "C",
    credit_id         uuid,
    created_at        timestamptz NOT NULL,
    check_at          timestamptz,
    PRIMARY KEY (workspace_id, checkout_id)
);
CREATE INDEX credit_purchases_by_payment ON credit_purchases (payment_intent_id) WHERE payment_intent_id IS NOT NULL;
CREATE INDEX credit_purchases_to_check ON credit_purchases (check_at) WHERE check_at IS NOT NULL;
