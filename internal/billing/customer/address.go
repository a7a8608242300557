package customer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"
	"github.com/riverqueue/river"
	"github.com/stripe/stripe-go/v85"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/input"
	"workspaced/internal/jobs"
	"workspaced/internal/workspace"
)

// addressMove takes a customer's email address away from a member who has gone.
// Whoever has that address gets the invoices, and can sign in to the portal.
type addressMove struct {
	WorkspaceID uuid.UUID `json:"workspace_id"`
	Addresses   []string  `json:"addresses"`   // the member's
	CheckoutID  string    `json:"checkout_id"` // a checkout whose link the member may hold
}

func (addressMove) Kind() string                 { return "move_customer_address" }
func (addressMove) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: stripeapi.Queue} }

// rememberAddress notes the address of an owner who is on the way to Stripe's pages.
func rememberAddress(ctx context.Context, locked *workspace.Locked) error {
	_, err := locked.Tx.NewRaw(`INSERT INTO billing_addresses (workspace_id, membership_id, email) VALUES (?, ?, coalesce(?, '')) ON CONFLICT DO NOTHING`,
		locked.Workspace.ID, locked.Membership.ID, locked.Membership.User.Email).Exec(ctx)
	if err != nil {
		return fmt.Errorf("note the owner's address: %w", err)
	}
	return nil
}

// addressesOf returns the addresses that a user has had in any workspace's billing, for an erasure to look for.
func addressesOf(ctx context.Context, user *workspace.LockedUser) (addresses []string, err error) {
	if len(user.Memberships) == 0 {
		return nil, nil
	}
	keys := make([][]uuid.UUID, len(user.Memberships))
	for i, membership := range user.Memberships {
		keys[i] = []uuid.UUID{membership.Workspace.ID, membership.Member.ID}
	}
	err = user.Tx.NewRaw(`SELECT DISTINCT email FROM billing_addresses WHERE (workspace_id, membership_id) IN ? AND email <> ''`,
		bun.Tuple(keys)).Scan(ctx, &addresses)
	if err != nil {
		return nil, fmt.Errorf("list the user's billing addresses: %w", err)
	}
	return addresses, nil
}

func (s *Service) queueAddressMoves(ctx context.Context, locked *workspace.Locked, endingIDs []uuid.UUID) error {
	payer, err := Find(ctx, locked.Tx, locked.Workspace.ID)
	if err != nil || payer.CustomerID == "" {
		return err
	}
	owners, err := locked.Owners(ctx)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(owners, func(owner *workspace.Membership) bool { return !slices.Contains(endingIDs, owner.ID) }) {
		return nil // The workspace is being deleted, and its last invoice should reach whoever paid.
	}
	for _, id := range endingIDs {
		if err := s.queueAddressMove(ctx, locked, payer, id); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) queueAddressMove(ctx context.Context, locked *workspace.Locked, payer Customer, membershipID uuid.UUID) error {
	member, err := locked.FindMembership(ctx, membershipID)
	if err != nil {
		return err
	}
	move := addressMove{WorkspaceID: payer.WorkspaceID}
	err = locked.Tx.NewRaw(`SELECT email FROM billing_addresses WHERE workspace_id = ? AND membership_id = ?`,
		payer.WorkspaceID, membershipID).Scan(ctx, &move.Addresses)
	if err != nil {
		return fmt.Errorf("list the member's addresses: %w", err)
	}
	if len(move.Addresses) > 0 {
		move.CheckoutID = payer.CheckoutID
	}
	// Only an owner's word is taken. Others could claim the accounts department's address, and leave.
	if user := member.User; user.Email != nil && (user.EmailVerified || member.Role == access.RoleOwner) {
		move.Addresses = append(move.Addresses, *user.Email)
	}
	if len(move.Addresses) == 0 {
		return nil
	}
	return s.Jobs.Add(ctx, locked.Tx, move)
}

type addressMover struct {
	river.WorkerDefaults[addressMove]
	service *Service
}

// Each round but the last writes to Stripe, so only owners who go in quick succession use these up.
const addressRounds = 3

// Work looks again after each write. The chosen owner may have gone meanwhile, and that
// owner's own job may have looked too early to find their address there.
func (m *addressMover) Work(ctx context.Context, job *river.Job[addressMove]) error {
	s := m.service
	written, err := jobs.Progress[[]string](job.JobRow)
	if err != nil {
		return err
	}
	// Paying through an old link would give a customer that has no address the payer's.
	if job.Args.CheckoutID != "" {
		if err := s.Stripe.CloseCheckout(ctx, job.Args.CheckoutID); err != nil {
			return err
		}
	}
	payer, err := Find(ctx, s.DB, job.Args.WorkspaceID)
	if err != nil {
		return err
	}
	for range addressRounds {
		next, err := s.replacementAddress(ctx, payer, slices.Concat(job.Args.Addresses, written))
		if err != nil || next == nil {
			return err
		}
		written = append(written, *next)
		if err := s.Jobs.SaveProgress(ctx, job.JobRow, written); err != nil {
			return err
		}
		if _, err := s.Stripe.V1Customers.Update(ctx, payer.CustomerID, &stripe.CustomerUpdateParams{Email: next}); err != nil {
			return stripeapi.Fault(ctx, "change the customer's address", err)
		}
		s.Logger.InfoContext(ctx, "took the Stripe customer's address from a former member", "workspace_id", payer.WorkspaceID, "cleared", *next == "")
	}
	return errors.New("the owners keep changing while the customer's address is moved")
}

// replacementAddress returns nil unless the customer has one of the given addresses and no owner does.
// The replacement is empty where no owner has a verified address.
func (s *Service) replacementAddress(ctx context.Context, payer Customer, former []string) (*string, error) {
	found, err := s.Stripe.V1Customers.Retrieve(ctx, payer.CustomerID, nil)
	if err != nil {
		return nil, stripeapi.Fault(ctx, "find the customer", err)
	}
	isCustomers := func(address string) bool { return input.AddressKey(address) == input.AddressKey(found.Email) }
	if found.Email == "" || !slices.ContainsFunc(former, isCustomers) {
		return nil, nil
	}

	var owners []*workspace.Membership
	err = s.Workspaces.WithLock(ctx, access.System(), payer.WorkspaceID, func(locked *workspace.Locked) (err error) {
		owners, err = locked.Owners(ctx)
		return err
	})
	if errors.Is(err, workspace.ErrNotFound) {
		return new(""), nil // No owner is left, and the member who went before the deletion has no claim to the invoices.
	}
	if err != nil {
		return nil, err
	}
	var verified []string
	for _, owner := range owners {
		if owner.User.EmailVerified && owner.User.Email != nil {
			verified = append(verified, *owner.User.Email)
		}
	}
	if slices.ContainsFunc(verified, isCustomers) {
		return nil, nil
	}
	return new(cmp.Or(verified...)), nil
}
