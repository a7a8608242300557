package token

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/erasure"
	"workspaced/internal/jobs"
	"workspaced/internal/postgres"
	"workspaced/internal/workspace"
)

// shorteningBatch is small, since a new expiry rewrites a token's entries in every index, while the workspace's writes wait.
const shorteningBatch = 200

// shortening is a range of a workspace's tokens, in the order of their creation, that a policy has still to shorten.
// A job can do that, because no policy ends a token sooner than in a day.
type shortening struct {
	bun.BaseModel `bun:"table:token_shortenings,alias:s"`
	audit.Cause

	WorkspaceID  uuid.UUID `bun:",pk"`
	ID           uuid.UUID `bun:",pk"`
	LatestExpiry time.Time
	After        position `bun:"embed:after_"`
	Last         position `bun:"embed:last_"`
}

// position is a token's place in that order. The zero value lies before all.
type position struct {
	CreatedAt time.Time
	ID        uuid.UUID
}

// shortenTokens gives the latest expiry to the tokens that would outlive it: at once if they are few, and otherwise in a job.
func (s *Service) shortenTokens(ctx context.Context, l *workspace.Locked, latest time.Time) error {
	work, err := planShortening(ctx, l, latest)
	if errors.Is(err, sql.ErrNoRows) {
		return nil // The workspace has no tokens.
	} else if err != nil {
		return err
	}
	tokens, err := work.next(ctx, l.Tx, audit.MaxAtOnce+1)
	if err != nil {
		return err
	}
	if len(tokens) <= audit.MaxAtOnce {
		changes, err := work.shorten(ctx, l.Tx, tokens)
		if err != nil {
			return err
		}
		return l.Audit(ctx, changes...)
	}
	if _, err := l.Tx.NewInsert().Model(work).Exec(ctx); err != nil {
		return fmt.Errorf("store the tokens to shorten: %w", err)
	}
	return s.jobs.Add(jobs.ForWorkspace(ctx, l.Workspace.ID), l.Tx, shortenJob{WorkspaceID: l.Workspace.ID})
}

// planShortening takes over the unfinished work of policies that are no stricter, and leaves stricter ones their tokens.
// So each token waits for one policy at most, however often that is changed.
func planShortening(ctx context.Context, l *workspace.Locked, latest time.Time) (*shortening, error) {
	id := l.Workspace.ID
	work := &shortening{Cause: audit.CauseOf(l.Caller, l.Now), WorkspaceID: id, ID: postgres.NewID(), LatestExpiry: latest}
	err := l.Tx.NewRaw(`
		WITH taken_over AS (DELETE FROM token_shortenings WHERE workspace_id = ?0 AND latest_expiry >= ?1)
		SELECT last_created_at, last_id FROM token_shortenings WHERE workspace_id = ?0 AND latest_expiry < ?1
		ORDER BY last_created_at DESC, last_id DESC LIMIT 1`, id, latest).Scan(ctx, &work.After.CreatedAt, &work.After.ID)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return nil, fmt.Errorf("look at earlier policies: %w", err)
	}
	err = l.Tx.NewSelect().Model((*AccessToken)(nil)).Column("created_at", "id").Where("workspace_id = ?", id).
		Order("created_at DESC", "id DESC").Limit(1).Scan(ctx, &work.Last.CreatedAt, &work.Last.ID)
	if err != nil {
		return nil, fmt.Errorf("find the newest token: %w", err)
	}
	return work, nil
}

// next returns the first tokens of the range that outlive the policy.
func (w *shortening) next(ctx context.Context, tx bun.Tx, limit int64) (tokens []*AccessToken, err error) {
	// The planner knows only the average workspace, and would sort all of a large one for each batch.
	if _, err := postgres.Exec(ctx, tx, "SELECT "+postgres.PlanIndexOrder); err != nil {
		return nil, fmt.Errorf("prefer the index: %w", err)
	}
	err = tx.NewSelect().Model(&tokens).Where("workspace_id = ?", w.WorkspaceID).
		Where("(created_at, id) > (?, ?) AND (created_at, id) <= (?, ?)", w.After.CreatedAt, w.After.ID, w.Last.CreatedAt, w.Last.ID).
		Where("trust_issuer = '' AND (expires_at IS NULL OR expires_at > ?)", w.LatestExpiry).Order("created_at", "id").Limit(limit).Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("find the tokens that outlive the policy: %w", err)
	}
	return tokens, nil
}

// shorten stores the tokens' new expiry, and returns the changes to record.
func (w *shortening) shorten(ctx context.Context, tx bun.Tx, tokens []*AccessToken) ([]audit.Change, error) {
	if len(tokens) == 0 {
		return nil, nil
	}
	ids, changes := make([]uuid.UUID, len(tokens)), make([]audit.Change, len(tokens))
	for i, token := range tokens {
		before := token.auditValues()
		token.ExpiresAt = &w.LatestExpiry
		ids[i], changes[i] = token.ID, audit.Change{Action: audit.AccessTokenShortened, SubjectID: token.ID, Before: before, After: token.auditValues()}
	}
	// Whether a holder is warned goes by the life that the token was made with, so it is settled before that changes.
	_, err := tx.NewUpdate().Model((*AccessToken)(nil)).Where("workspace_id = ? AND id IN (?)", w.WorkspaceID, bun.List(ids)).
		Where("(created_at, id) >= (?, ?) AND (created_at, id) <= (?, ?)", tokens[0].CreatedAt, ids[0], tokens[len(ids)-1].CreatedAt, ids[len(ids)-1]).
		Set("expires_at = ?, needs_expiry_warning = coalesce("+needsWarningSQL+", true)", w.LatestExpiry).Exec(ctx)
	if err != nil {
		return nil, fmt.Errorf("shorten the tokens: %w", err)
	}
	return changes, nil
}

// HasUnwritten is an erasure.Unwritten for the events of a policy that the person set.
func HasUnwritten(ctx context.Context, tx bun.Tx, person erasure.Person) (bool, error) {
	found, err := tx.NewSelect().Model((*shortening)(nil)).Where("actor_id = ?", person.UserID).Exists(ctx)
	if err != nil {
		return false, fmt.Errorf("look for tokens to shorten: %w", err)
	}
	return found, nil
}

type shortenJob struct {
	WorkspaceID uuid.UUID `json:"workspace_id"`
}

func (shortenJob) Kind() string { return "shorten_tokens" }

func (shortenJob) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: jobs.BulkQueue} }

type shortener struct {
	river.WorkerDefaults[shortenJob]
	service *Service
}

// Work commits each batch with its events and its progress, and leaves the workspace's lock free for half the time.
func (w *shortener) Work(ctx context.Context, job *river.Job[shortenJob]) error {
	s, id := w.service, job.Args.WorkspaceID
	return jobs.WorkATurn(func() (done bool, err error) {
		began := time.Now()
		err = s.workspaces.WithLock(ctx, access.System(), id, func(l *workspace.Locked) (err error) {
			done, err = s.shortenBatch(ctx, l)
			return err
		})
		if errors.Is(err, workspace.ErrNotFound) {
			_, err = s.db.NewDelete().Model((*shortening)(nil)).Where("workspace_id = ?", id).Exec(ctx)
			return true, err
		}
		if done || err != nil {
			return done, err
		}
		return false, jobs.Rest(ctx, began)
	})
}

func (s *Service) shortenBatch(ctx context.Context, l *workspace.Locked) (done bool, err error) {
	work := new(shortening)
	if err := l.Tx.NewSelect().Model(work).Where("workspace_id = ?", l.Workspace.ID).Order("latest_expiry").Limit(1).Scan(ctx); errors.Is(err, sql.ErrNoRows) {
		return true, nil
	} else if err != nil {
		return false, fmt.Errorf("find the tokens to shorten: %w", err)
	}
	tokens, err := work.next(ctx, l.Tx, shorteningBatch)
	if err != nil {
		return false, err
	}
	changes, err := work.shorten(ctx, l.Tx, tokens)
	if err != nil {
		return false, err
	}
	if len(tokens) < shorteningBatch {
		_, err = l.Tx.NewDelete().Model(work).WherePK().Exec(ctx)
	} else {
		last := tokens[len(tokens)-1]
		work.After = position{last.CreatedAt, last.ID}
		_, err = l.Tx.NewUpdate().Model(work).WherePK().Exec(ctx)
	}
	if err != nil {
		return false, fmt.Errorf("store how far the tokens are shortened: %w", err)
	}
	return false, s.audit.RecordLate(ctx, l.Tx, work.Cause, l.Workspace.ID, changes)
}
