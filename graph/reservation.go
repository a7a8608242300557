package graph

import (
	"context"

	"workspaced/graph/api"
	"workspaced/graph/generated"
	"workspaced/internal/access"
	"workspaced/internal/identity"
	"workspaced/internal/usage/ledger"
	"workspaced/internal/workspace"
)

type reservationResolver struct{ *resolver }

func (r *resolver) Reservation() generated.ReservationResolver { return reservationResolver{r} }

func (r reservationResolver) User(ctx context.Context, reservation *ledger.Reservation) (*identity.User, error) {
	return loadUser(ctx, reservation.UserID)
}

func (r workspaceResolver) Reservations(ctx context.Context, w *workspace.View, first *int, after *string) (*api.ReservationConnection, error) {
	return loaders(ctx).Reservations.Load(ctx, w.Standing, first, after)
}

func (r mutationResolver) ReserveUsage(ctx context.Context, in generated.ReserveUsageInput) (*ledger.Reserved, error) {
	return r.services.Usage.Reserve(ctx, access.CallerFrom(ctx), in.WorkspaceID, ledger.EventInput(*in.Event), in.TTLSeconds)
}

func (r mutationResolver) SettleUsage(ctx context.Context, in generated.SettleUsageInput) (*ledger.Admission, error) {
	return r.services.Usage.Settle(ctx, access.CallerFrom(ctx), in.WorkspaceID, in.ReservationID, in.Quantity)
}

func (r mutationResolver) ReleaseReservation(ctx context.Context, in generated.ReleaseReservationInput) (*generated.ReservationPayload, error) {
	released, err := r.services.Usage.Release(ctx, access.CallerFrom(ctx), in.WorkspaceID, in.ReservationID)
	return &generated.ReservationPayload{Reservation: released}, err
}
