package access

// Permission is something that a caller may be allowed to do.
type Permission string

// The capabilities are the permissions that the API shows, as it spells them.
const (
	UsePlatform     Permission = "USE_PLATFORM"
	ViewResources   Permission = "VIEW_RESOURCES"
	ManageSettings  Permission = "MANAGE_SETTINGS"
	ManageMembers   Permission = "MANAGE_MEMBERS"
	ManageOwners    Permission = "MANAGE_OWNERS"
	ManageBilling   Permission = "MANAGE_BILLING"
	DeleteWorkspace Permission = "DELETE_WORKSPACE"
)

var capabilities = []Permission{UsePlatform, ViewResources, ManageSettings, ManageMembers, ManageOwners, ManageBilling, DeleteWorkspace}

// Further permissions within a workspace.
const (
	ListInvitations  Permission = "LIST_INVITATIONS"
	ListAllTokens    Permission = "LIST_ALL_TOKENS"
	ReadAuditLog     Permission = "READ_AUDIT_LOG"
	ReadSubscription Permission = "READ_SUBSCRIPTION"
	ReadPlanOverride Permission = "READ_PLAN_OVERRIDE"
	LeaveWorkspace   Permission = "LEAVE_WORKSPACE"
	CreateTokens     Permission = "CREATE_TOKENS"
	DeleteTokens     Permission = "DELETE_TOKENS"
	RotateTokens     Permission = "ROTATE_TOKENS"
	SetTokenPolicy   Permission = "SET_TOKEN_POLICY"

	ListReservations    Permission = "LIST_RESERVATIONS"
	ReleaseReservations Permission = "RELEASE_RESERVATIONS"
)

// Permissions that depend on the credential alone.
const (
	UseAPI             Permission = "USE_API"
	ReadGraph          Permission = "READ_GRAPH"
	RevokeLeakedTokens Permission = "REVOKE_LEAKED_TOKENS"
	SkipRateLimit      Permission = "SKIP_RATE_LIMIT"
	SeeAllWorkspaces   Permission = "SEE_ALL_WORKSPACES"
	CreateWorkspace    Permission = "CREATE_WORKSPACE"
	AnswerInvitations  Permission = "ANSWER_INVITATIONS"
	SetPlan            Permission = "SET_PLAN"
	SetEntitlements    Permission = "SET_ENTITLEMENTS"
	RecordForOthers    Permission = "RECORD_FOR_OTHERS"
	BackdateUsage      Permission = "BACKDATE_USAGE"
	Operate            Permission = "OPERATE"

	ReadAnySubscription        Permission = "READ_ANY_SUBSCRIPTION"
	RecordAnyEventType         Permission = "RECORD_ANY_EVENT_TYPE"
	ReleaseServiceReservations Permission = "RELEASE_SERVICE_RESERVATIONS"
	VoidUsage                  Permission = "VOID_USAGE"
)

type rule struct {
	callers kinds
	role    Role   // the lowest that has it; empty where none is needed
	scope   string // what a scoped token needs; where it is empty, no scoped token has the permission
	refusal string // for another kind of caller, where the usual words would not help
}

// anyScope marks a permission that every scoped token has.
const anyScope = "*"

// rules is the whole permission matrix. A permission that it lacks is granted to nobody.
var rules = map[Permission]rule{
	UsePlatform:     {callers: users | tokens | service, role: RoleMember, scope: ScopeUsage},
	ViewResources:   {callers: users | tokens | service, role: RoleMember, scope: ScopeRead},
	ManageSettings:  {callers: users | tokens, role: RoleAdmin, scope: ScopeWrite},
	ManageMembers:   {callers: users | tokens, role: RoleAdmin, scope: ScopeWrite},
	ManageOwners:    {callers: users | tokens, role: RoleOwner, scope: ScopeWrite},
	ManageBilling:   {callers: users, role: RoleOwner},
	DeleteWorkspace: {callers: users | operator, role: RoleOwner},

	ListInvitations:  {callers: users | tokens | service, role: RoleAdmin, scope: ScopeRead},
	ListAllTokens:    {callers: users | tokens | service, role: RoleAdmin, scope: ScopeRead},
	ReadAuditLog:     {callers: users | tokens | service, role: RoleAdmin, scope: ScopeRead},
	ReadSubscription: {callers: users | tokens, role: RoleOwner, scope: ScopeRead},
	ReadPlanOverride: {callers: users | tokens | service, role: RoleAdmin, scope: ScopeRead},
	LeaveWorkspace:   {callers: users, role: RoleMember, refusal: "Only a signed-in user can leave a workspace."},
	CreateTokens:     {callers: users, role: RoleMember, refusal: "Only a signed-in user can create an access token."},
	RotateTokens:     {callers: users, role: RoleMember, refusal: "Only its signed-in holder can rotate an access token."},
	SetTokenPolicy:   {callers: users, role: RoleAdmin, refusal: "Only a signed-in admin can set the token policy."},
	DeleteTokens:     {callers: users | tokens, role: RoleMember, scope: ScopeWrite, refusal: "A service key cannot delete access tokens. Sign in as a member to do this."},

	ListReservations:    {callers: users | tokens | service, role: RoleAdmin, scope: ScopeRead},
	ReleaseReservations: {callers: users | tokens | service, role: RoleAdmin, scope: ScopeWrite},

	UseAPI:             {callers: users | tokens | service, scope: anyScope},
	ReadGraph:          {callers: users | tokens | service, scope: ScopeRead},
	RevokeLeakedTokens: {callers: system},
	SkipRateLimit:      {callers: service},
	SeeAllWorkspaces:   {callers: service | system},
	CreateWorkspace:    {callers: users, refusal: "Only a signed-in user can create a workspace."},
	AnswerInvitations:  {callers: users, refusal: "Only a signed-in user can see or answer their invitations."},
	SetPlan:            {callers: service | system, refusal: "Only a service key can set a plan. An owner buys one with createCheckoutSession."},
	SetEntitlements:    {callers: service, refusal: "Only a service key or an operator key can override a plan, or grant and revoke credits."},
	RecordForOthers:    {callers: service},
	BackdateUsage:      {callers: service},
	Operate:            {callers: operator, refusal: "Only an operator key can do this."},

	ReadAnySubscription:        {callers: service},
	RecordAnyEventType:         {callers: service},
	ReleaseServiceReservations: {callers: service, refusal: "Only a service key can release a reservation that a service key made. It ends by itself when it is settled or expires."},
	VoidUsage:                  {callers: service, refusal: "Only a service key or an operator key can void usage."},
}
