package token

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/access"
	"workspaced/internal/fault"
	"workspaced/internal/workspace"
)

const (
	maxLookUpBatch = 256
	// A look-up takes well under a millisecond. After this long its connection may have stalled, so later ones take another.
	lookUpStallsAfter = 50 * time.Millisecond
	lookUpTimeout     = 10 * time.Second
)

var (
	errMalformed = fault.Unauthenticated("The access token is malformed. Check that it was copied whole.")
	errRefused   = fault.Unauthenticated("The access token is unknown, expired, deleted or for another workspace. Use another one.")
)

// storedSecret is the row that a secret's hash leads to. The zero value stands for an unknown secret.
type storedSecret struct {
	access.Grant
	// These are read for a standing secret alone. A keyless secret's own expiry is never after its token's.
	expiresAt, lastUsedAt pgtype.Timestamptz
	ctid                  pgtype.TID

	features workspace.FeatureSource // read only on request
}

func (s *storedSecret) exists() bool          { return s.TokenID != uuid.Nil }
func (s *storedSecret) caller() access.Caller { return access.Token(s.Grant) }

// lookUpKind picks a statement. Concurrent look-ups of one kind share it.
type lookUpKind struct {
	table        secretTable
	withFeatures bool
}

// secretTable is where a secret is stored.
type secretTable uint8

const (
	accessTokens secretTable = iota
	keylessSecrets
)

func tableOf(wellFormedSecret string) secretTable {
	if kindOf(wellFormedSecret) == KeylessSecret {
		return keylessSecrets
	}
	return accessTokens
}

// Authenticate returns the caller that a secret stands for. If workspaceID is not nil, the token must be that workspace's.
// It asks the database every time, since any cache would give a deleted token a grace period.
func (s *Service) Authenticate(ctx context.Context, secret string, workspaceID *uuid.UUID) (access.Caller, error) {
	found, err := s.authenticate(ctx, secret, workspaceID, false)
	if err != nil {
		return access.Caller{}, err
	}
	return found.caller(), nil
}

// AuthenticateWithFeatures is Authenticate, whose statement also reads what decides the features of the token's workspace.
func (s *Service) AuthenticateWithFeatures(ctx context.Context, secret string, workspaceID *uuid.UUID) (access.Caller, workspace.FeatureSource, error) {
	found, err := s.authenticate(ctx, secret, workspaceID, true)
	if err != nil {
		return access.Caller{}, workspace.FeatureSource{}, err
	}
	return found.caller(), found.features, nil
}

func (s *Service) authenticate(ctx context.Context, secret string, workspaceID *uuid.UUID, withFeatures bool) (storedSecret, error) {
	hash, wellFormed := HashSecret(secret)
	if !wellFormed {
		return storedSecret{}, errMalformed
	}
	table := tableOf(secret)
	found, err := s.lookUps.Do(ctx, lookUpKind{table, withFeatures}, hash)
	if err != nil {
		return storedSecret{}, err
	}
	now := s.now()
	expired := found.expiresAt.Valid && !found.expiresAt.Time.After(now) || found.caller().SecretExpired(now)
	if !found.exists() || expired || workspaceID != nil && *workspaceID != found.WorkspaceID {
		return storedSecret{}, errRefused
	}
	s.noteUse(table, &found, now)
	return found, nil
}

// The sub-select hides the number of hashes from the planner, so that it settles on one plan.
//
//nolint:gosec // Statements, not credentials.
const (
	selectTokenSecrets = `
		SELECT n, workspace_id, id, user_id, role, scopes, expires_at, last_used_at, access_tokens.ctid
		FROM unnest((SELECT $1::bytea[])) WITH ORDINALITY AS wanted (hash, n) JOIN access_tokens ON secret_hash = hash`

	// OFFSET 0 keeps this a look-up for each hash, also when the statistics date from when the table was empty.
	selectKeylessSecrets = `
		SELECT n, secret.* FROM unnest((SELECT $1::bytea[])) WITH ORDINALITY AS wanted (hash, n), LATERAL (
			SELECT workspace_id, access_token_id, user_id, role, scopes, expires_at FROM keyless_secrets WHERE secret_hash = hash OFFSET 0
		) AS secret`
)

func (s *Service) lookUp(ctx context.Context, kind lookUpKind, hashes []Hash) ([]storedSecret, error) {
	ctx, cancel := context.WithTimeout(ctx, lookUpTimeout)
	defer cancel()
	wanted := make([][]byte, len(hashes))
	for i := range hashes {
		wanted[i] = hashes[i][:]
	}
	var position int
	var row storedSecret
	found := make([]storedSecret, len(hashes))

	statement, targets := selectTokenSecrets, append(make([]any, 0, 11),
		&position, (*[16]byte)(&row.WorkspaceID), (*[16]byte)(&row.TokenID), &row.UserID, (*string)(&row.Role), (*string)(&row.Scopes))
	if kind.table == keylessSecrets {
		statement, targets = selectKeylessSecrets, append(targets, &row.SecretExpiry)
	} else {
		targets = append(targets, &row.expiresAt, &row.lastUsedAt, &row.ctid)
	}
	if kind.withFeatures {
		statement, targets = workspace.WithFeatureSource(statement), append(targets, row.features.ScanTargets()...)
	}
	rows, _ := s.db.AuthPool.Query(ctx, statement, wanted)
	_, err := pgx.ForEachRow(rows, targets, func() error {
		found[position-1], row = row, storedSecret{} // The next row, of any tenant, must share no memory with this one.
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("look up tokens: %w", err)
	}
	return found, nil
}
