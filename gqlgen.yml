schema: [schema.graphqls]

exec:
  package: generated
  filename: graph/generated/exec.go
model:
  package: generated
  filename: graph/generated/models.go

# There is no resolver section: resolvers are written by hand, a file for each domain.
skip_validation: true
skip_mod_tidy: true
omit_complexity: true
omit_getters: true
omit_root_models: true
omit_gqlgen_version_in_file_notice: true

# Connections, edges and other types in graph/api are bound by their names.
autobind: [workspaced/graph/api]

# An input that is not bound here is generated. graph/generate makes its IDs UUIDs.
models:
  # Scalars and enums
  ID:
    model: [github.com/99designs/gqlgen/graphql.ID, workspaced/graph/api.UUID]
  DateTime: { model: workspaced/graph/api.DateTime }
  Int64: { model: workspaced/graph/api.Int64 }
  Map: { model: workspaced/graph/api.Map }
  Role: { model: workspaced/internal/access.Role }
  WorkspacePrivilege: { model: workspaced/internal/access.Privilege }
  Capability: { model: workspaced/internal/access.Permission }
  InvitationStatus: { model: workspaced/internal/workspace.InvitationStatus }

  # Workspaces, members, invitations and tokens
  User: { model: workspaced/internal/identity.User }
  Workspace: { model: workspaced/internal/workspace.View, fields: { viewerCapabilities: { fieldName: Capabilities } } }
  Membership: { model: workspaced/internal/workspace.Membership, fields: { workspace: { resolver: true } } }
  Invitation: { model: workspaced/internal/workspace.Invitation }
  AccessToken: { model: workspaced/internal/token.AccessToken, fields: { scopes: { fieldName: ScopeNames } } }
  CiTrust: { model: workspaced/internal/token.Trust }
  CiTrustInput: { model: workspaced/internal/token.Trust }
  CiIssuer: { model: workspaced/internal/token/ci.Issuer }
  CiKind: { model: workspaced/internal/token/ci.Kind }
  AuditEvent: { model: workspaced/internal/audit.Event, fields: { actorKind: { fieldName: KindOfActor } } }

  # The operator
  ActorKind: { model: workspaced/internal/access.ActorKind }
  ImportedMemberInput: { model: workspaced/internal/workspace.ImportedMember }

  # Usage
  UsageEvent: { model: workspaced/internal/usage/report.Event }
  UsageReport: { model: workspaced/internal/usage/report.Report }
  UsageBucket: { model: workspaced/internal/usage/report.Bucket }
  UsageInterval: { model: workspaced/internal/usage/report.Interval }
  UsageGroup: { model: workspaced/internal/usage/report.Group }
  UsageMeasure: { model: workspaced/internal/usage/report.Measure }
  UsageTotal: { model: workspaced/internal/usage/report.Total }
  Period: { model: workspaced/internal/period.Period }
  Quota: { model: workspaced/internal/usage/quota.Quota }
  RecordUsagePayload: { model: workspaced/internal/usage/ledger.Receipt }
  ConsumeUsagePayload: { model: workspaced/internal/usage/ledger.Admission }
  ReserveUsagePayload: { model: workspaced/internal/usage/ledger.Reserved }
  Reservation: { model: workspaced/internal/usage/ledger.Reservation }
  ReservationStatus: { model: workspaced/internal/usage/ledger.Status }
  VoidUsageInput: { model: workspaced/internal/usage/ledger.Void }
  VoidUsagePayload: { model: workspaced/internal/usage/ledger.Voided }

  # Entitlements
  PlanOverride: { model: workspaced/internal/plan.Override }
  PlanLimitInput: { model: workspaced/internal/plan.Limit }
  Credit: { model: workspaced/internal/usage/ledger.Credit }
  GrantCreditInput: { model: workspaced/internal/usage/ledger.Grant }

  # Plans and billing
  Plan: { model: workspaced/internal/plan.Plan }
  Meter: { model: workspaced/internal/plan.Meter }
  Seats: { model: workspaced/internal/workspace.Seats }
  PlanLimit: { model: workspaced/internal/plan.Limit }
  BillingSubscription: { model: workspaced/internal/billing/subscription.Subscription }
  Money: { model: workspaced/internal/billing/price.Money }
  CreditPack: { model: workspaced/internal/plan.CreditPack }
  OveragePrice: { model: workspaced/internal/billing/subscription.OveragePrice }
  Price: { model: workspaced/internal/billing/price.Price }
