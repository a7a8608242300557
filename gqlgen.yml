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
  PageInfo: { model: workspaced/graph/api.PageInfo }
  MembershipConnection: { model: workspaced/graph/api.MembershipConnection }
  MembershipEdge: { model: workspaced/graph/api.MembershipEdge }
  InvitationConnection: { model: workspaced/graph/api.InvitationConnection }
  InvitationEdge: { model: workspaced/graph/api.InvitationEdge }
  AccessTokenConnection: { model: workspaced/graph/api.AccessTokenConnection }
  AccessTokenEdge: { model: workspaced/graph/api.AccessTokenEdge }
  AuditEventConnection: { model: workspaced/graph/api.AuditEventConnection }
  AuditEventEdge: { model: workspaced/graph/api.AuditEventEdge }
  WorkspaceInput: { fields: { workspaceId: &uuid { type: github.com/google/uuid.UUID } } }
  UpdateWorkspaceInput: { fields: { workspaceId: *uuid } }
  InviteMemberInput: { fields: { workspaceId: *uuid } }
  WorkspaceInvitationInput: { fields: { workspaceId: *uuid, invitationId: *uuid } }
  InvitationInput: { fields: { invitationId: *uuid } }
  RemoveMemberInput: { fields: { workspaceId: *uuid, membershipId: *uuid } }
  CreateAccessTokenInput: { fields: { workspaceId: *uuid } }
  CreateKeylessTokenInput: { fields: { workspaceId: *uuid } }
  RotateAccessTokenInput: { fields: { workspaceId: *uuid, accessTokenId: *uuid } }
  SetTokenPolicyInput: { fields: { workspaceId: *uuid } }
  DeleteAccessTokenInput: { fields: { workspaceId: *uuid, accessTokenId: *uuid } }

  # The operator
  ActorKind: { model: workspaced/internal/access.ActorKind }
  WorkspaceConnection: { model: workspaced/graph/api.WorkspaceConnection }
  WorkspaceEdge: { model: workspaced/graph/api.WorkspaceEdge }
  UserConnection: { model: workspaced/graph/api.UserConnection }
  UserEdge: { model: workspaced/graph/api.UserEdge }
  ImportWorkspaceInput: { fields: { id: *uuid } }
  ImportedMemberInput: { model: workspaced/internal/workspace.ImportedMember }
  AppointOwnerInput: { fields: { workspaceId: *uuid } }

  # Usage
  UsageEvent: { model: workspaced/internal/usage.Event }
  UsageEventInput: { model: workspaced/graph/api.UsageEventInput }
  UsageEventConnection: { model: workspaced/graph/api.UsageEventConnection }
  UsageEventEdge: { model: workspaced/graph/api.UsageEventEdge }
  UsageReport: { model: workspaced/internal/usage.Report }
  UsageBucket: { model: workspaced/internal/usage.Bucket }
  UsageInterval: { model: workspaced/internal/usage.Interval }
  UsageGroup: { model: workspaced/internal/usage.Group }
  UsageMeasure: { model: workspaced/internal/usage.Measure }
  UsageTotal: { model: workspaced/internal/usage.Total }
  UsageTotalConnection: { model: workspaced/graph/api.UsageTotalConnection }
  UsageTotalEdge: { model: workspaced/graph/api.UsageTotalEdge }
  Period: { model: workspaced/internal/usage.Period }
  Quota: { model: workspaced/internal/usage.Quota }
  RecordUsagePayload: { model: workspaced/internal/usage.Receipt }
  ConsumeUsagePayload: { model: workspaced/internal/usage.Admission }
  RecordUsageInput: { fields: { workspaceId: *uuid } }
  ConsumeUsageInput: { fields: { workspaceId: *uuid } }
  ReserveUsageInput: { fields: { workspaceId: *uuid } }
  ReserveUsagePayload: { model: workspaced/internal/usage.Hold }
  SettleUsageInput: { fields: { workspaceId: *uuid, reservationId: *uuid } }

  # Entitlements
  PlanOverride: { model: workspaced/internal/plan.Override }
  PlanLimitInput: { model: workspaced/internal/plan.Limit }
  SetPlanOverrideInput: { fields: { workspaceId: *uuid } }
  Credit: { model: workspaced/internal/usage.Credit }
  CreditConnection: { model: workspaced/graph/api.CreditConnection }
  CreditEdge: { model: workspaced/graph/api.CreditEdge }
  GrantCreditInput: { model: workspaced/internal/usage.Grant }
  RevokeCreditInput: { fields: { workspaceId: *uuid, creditId: *uuid } }

  # Plans and billing
  Plan: { model: workspaced/internal/plan.Plan }
  Meter: { model: workspaced/internal/plan.Meter }
  Seats: { model: workspaced/internal/workspace.Seats }
  PlanLimit: { model: workspaced/internal/plan.Limit }
  BillingSubscription: { model: workspaced/internal/billing/subscription.Subscription }
  CreateCheckoutSessionInput: { fields: { workspaceId: *uuid } }
  SetWorkspacePlanInput: { fields: { workspaceId: *uuid } }
  Price: { model: workspaced/internal/billing/price.Price }
  ChangeSubscriptionInput: { fields: { workspaceId: *uuid } }
  SetOverageLimitInput: { fields: { workspaceId: *uuid } }
