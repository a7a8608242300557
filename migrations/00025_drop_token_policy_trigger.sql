-- +goose Up
-- Only the first release needed this trigger. Every later one applies a workspace's token policy itself.
DROP TRIGGER access_tokens_follow_policy ON access_tokens;
DROP FUNCTION apply_token_policy();
