package audit

import (
	"encoding/json"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/postgres"
	"workspaced/internal/webhook"
)

// Action is what happened. It is also the type of the event's webhook, so receivers depend on these spellings.
type Action string

// The actions.
const (
	WorkspaceCreated     Action = "workspace.created"
	WorkspaceUpdated     Action = "workspace.updated"
	WorkspaceDeleted     Action = "workspace.deleted"
	MemberAdded          Action = "member.added"
	MemberRemoved        Action = "member.removed"
	MemberLeft           Action = "member.left"
	UserSuspended        Action = "user.suspended"
	UserReinstated       Action = "user.reinstated"
	UserErased           Action = "user.erased"
	InvitationCreated    Action = "invitation.created"
	InvitationResent     Action = "invitation.resent"
	InvitationRevoked    Action = "invitation.revoked"
	InvitationAccepted   Action = "invitation.accepted"
	InvitationDeclined   Action = "invitation.declined"
	InvitationDeleted    Action = "invitation.deleted"
	AccessTokenCreated   Action = "access_token.created"
	AccessTokenDeleted   Action = "access_token.deleted"
	AccessTokenRotated   Action = "access_token.rotated"
	AccessTokenShortened Action = "access_token.shortened"
	AccessTokenRevoked   Action = "access_token.revoked"
	AccessTokenExchanged Action = "access_token.exchanged"
	TokenPolicyChanged   Action = "token_policy.changed"
	PlanChanged          Action = "plan.changed"
	PlanOverrideChanged  Action = "plan_override.changed"
	CreditGranted        Action = "credit.granted"
	CreditRevoked        Action = "credit.revoked"
	ReservationReleased  Action = "reservation.released"
	UsageVoided          Action = "usage.voided"
	OverageLimitChanged  Action = "overage_limit.changed"
	SubscriptionChanged  Action = "subscription.changed"
)

// Values describe a subject, under the API's field names. They never hold a secret or its hash.
type Values = map[string]any

// Change is what happened to one subject.
type Change struct {
	Action    Action
	SubjectID uuid.UUID
	Before    Values // nil for a subject that did not exist
	After     Values // nil for one that no longer does
}

// Event is a recorded change. Its JSON form is the data of its webhook.
type Event struct {
	bun.BaseModel `bun:"table:audit_events,alias:a" json:"-"`

	WorkspaceID   uuid.UUID         `bun:",pk,type:uuid" json:"workspaceId"`
	ID            uuid.UUID         `bun:",pk,type:uuid" json:"id"`
	Action        Action            `json:"-"`
	OccurredAt    time.Time         `json:"-"`
	ActorID       *string           `json:"actorId"`
	ActorKind     *access.ActorKind `json:"actorKind"` // nil on an event of a release that did not record it
	AccessTokenID *uuid.UUID        `bun:",type:uuid" json:"accessTokenId"`
	SubjectID     uuid.UUID         `bun:",type:uuid" json:"subjectId"`
	Details       json.RawMessage   `bun:",type:jsonb" json:"details"`
}

// Cursor returns the event's place in its workspace's log.
func (e *Event) Cursor() postgres.Cursor { return postgres.Cursor{Time: e.OccurredAt, ID: e.ID} }

// KindOfActor also tells the kind for an older event, if that names a user.
func (e *Event) KindOfActor() *access.ActorKind {
	switch {
	case e.ActorKind != nil || e.ActorID == nil:
		return e.ActorKind
	case e.AccessTokenID != nil:
		return new(access.ActorAccessToken)
	default:
		return new(access.ActorUser)
	}
}

func (e *Event) message() webhook.Message {
	return webhook.Message{ID: e.ID, Type: string(e.Action), Time: e.OccurredAt, Data: e}
}
