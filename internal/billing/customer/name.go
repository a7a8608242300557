package customer

import (
	"cmp"
	"context"
	"errors"

	"github.com/google/uuid"
	"github.com/riverqueue/river"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/access"
	"workspaced/internal/billing/lease"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/workspace"
)

// nameKey is the customer's metadata that holds the name that a rename last gave it.
const nameKey = "workspace_name"

// rename gives a customer its workspace's name, unless someone has edited the name at Stripe.
type rename struct {
	WorkspaceID  uuid.UUID `json:"workspace_id"`
	PreviousName string    `json:"previous_name"` // the workspace's
}

func (rename) Kind() string                 { return "rename_customer" }
func (rename) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: stripeapi.Queue} }

func (s *Service) queueRename(ctx context.Context, locked *workspace.Locked, previousName string) error {
	payer, err := Find(ctx, locked.Tx, locked.Workspace.ID)
	if err != nil || payer.CustomerID == "" {
		return err
	}
	return s.Jobs.Add(ctx, locked.Tx, rename{WorkspaceID: payer.WorkspaceID, PreviousName: previousName})
}

type renamer struct {
	river.WorkerDefaults[rename]
	service *Service
}

// Work sends the present name under the lease, so the jobs of several renames may run in any order.
func (r *renamer) Work(ctx context.Context, job *river.Job[rename]) error {
	s, workspaceID := r.service, job.Args.WorkspaceID
	return s.Leases.With(ctx, workspaceID, lease.Wait, func(ctx context.Context) error {
		var name string
		var payer Customer
		err := s.Workspaces.WithLock(ctx, access.System(), workspaceID, func(locked *workspace.Locked) (err error) {
			name = locked.Workspace.Name
			payer, err = Find(ctx, locked.Tx, workspaceID)
			return err
		})
		if errors.Is(err, workspace.ErrNotFound) {
			return nil
		}
		if err != nil {
			return err
		}
		found, err := s.Stripe.V1Customers.Retrieve(ctx, payer.CustomerID, nil)
		if stripeapi.IsMissing(err) {
			return nil // The customer that replaces it will have the present name.
		}
		if err != nil {
			return stripeapi.Fault(ctx, "find the customer", err)
		}
		if found.Deleted || found.Name == name || found.Name != cmp.Or(found.Metadata[nameKey], job.Args.PreviousName) {
			return nil
		}
		params := &stripe.CustomerUpdateParams{Name: &name, Metadata: map[string]string{nameKey: name}}
		if _, err := s.Stripe.V1Customers.Update(ctx, payer.CustomerID, params); err != nil {
			return stripeapi.Fault(ctx, "rename the customer", err)
		}
		return nil
	})
}
