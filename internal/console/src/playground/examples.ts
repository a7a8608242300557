const nested = `# Your workspaces, their members and your tokens.
# Run it with the play button, or Ctrl-Enter.
# The book icon opens the API reference.
query MyWorkspaces {
  viewer {
    email
    memberships(first: 5) {
      nodes {
        role
        workspace {
          id
          name
          memberships(first: 20) {
            totalCount
            nodes {
              role
              user {
                name
                email
              }
            }
          }
        }
        accessTokens(first: 5) {
          nodes {
            name
            hint
            lastUsedAt
          }
        }
      }
    }
  }
}
`;

const invite = `# Needs the ADMIN role.
# Put a colleague's address under Variables.
mutation InviteMember(
  $workspaceId: ID!
  $email: String!
) {
  inviteMember(
    input: {
      workspaceId: $workspaceId
      email: $email
      role: MEMBER
    }
  ) {
    invitation {
      email
      status
      url
      expiresAt
    }
  }
}
`;

const createToken = `# The secret is shown in this answer only.
# To act as the token, put this under Headers:
# {"Authorization": "Bearer SECRET"}
mutation CreateToken(
  $workspaceId: ID!
  $name: String!
) {
  createAccessToken(
    input: {
      workspaceId: $workspaceId
      name: $name
      role: MEMBER
    }
  ) {
    secret
    accessToken {
      id
      name
      role
    }
  }
}
`;

const createWorkspace = `# The other changes need a workspace. Create
# one, and reload to have its ID filled in.
mutation CreateWorkspace($name: String!) {
  createWorkspace(input: { name: $name }) {
    workspace {
      id
      name
    }
  }
}
`;

const reserve = `# Reserves quota for work of unknown size.
# Copy reservationId to the next tab.
mutation ReserveUsage(
  $input: ReserveUsageInput!
) {
  reserveUsage(input: $input) {
    reservationId
    expiresAt
    quota {
      reserved
      remaining
    }
  }
}
`;

const settle = `# Ends the reservation, and stores what was used.
# Put the reservation's ID under Variables.
mutation SettleUsage(
  $input: SettleUsageInput!
) {
  settleUsage(input: $input) {
    duplicate
    quota {
      used
      reserved
      remaining
    }
  }
}
`;

const release = `# For an admin: frees a member's reservation.
# Put the reservation's ID under Variables.
mutation ReleaseReservation(
  $input: ReleaseReservationInput!
) {
  releaseReservation(input: $input) {
    reservation {
      quantity
      status
    }
  }
}
`;

const forTheOperator = `# For the operator. Put this under Headers:
# {"Authorization": "Bearer OPERATOR_KEY"}`;

const findCustomers = `${forTheOperator}
query FindCustomers($search: String) {
  workspaces(search: $search, first: 5) {
    totalCount
    nodes {
      id
      name
      memberships(role: OWNER, first: 5) {
        nodes {
          user {
            id
            email
            suspendedAt
          }
        }
      }
    }
  }
}
`;

const importWorkspace = `${forTheOperator}
# Running it again changes nothing.
mutation ImportWorkspace(
  $input: ImportWorkspaceInput!
) {
  importWorkspace(input: $input) {
    workspace {
      id
      memberships {
        totalCount
      }
    }
  }
}
`;

const grantCredit = `${forTheOperator}
# A service key works too. A retry grants once.
mutation GrantCredit(
  $input: GrantCreditInput!
) {
  grantCredit(input: $input) {
    credit {
      id
      remaining
      expiresAt
    }
  }
}
`;

const voidUsage = `${forTheOperator}
# A service key works too. It only counts the
# events until you set dryRun to false.
mutation VoidUsage($input: VoidUsageInput!) {
  voidUsage(input: $input) {
    events
    quantity
    hasMore
  }
}
`;

/** The tabs that the playground opens with, aimed at one of the user's workspaces. */
export function exampleTabs(workspaceId: string | undefined) {
  const tab = (query: string, variables: object) => ({ query, variables: JSON.stringify(variables, null, 2) });
  const target = { workspaceId: workspaceId ?? "" };
  const lastDay = { from: new Date(Date.now() - 86_400_000), to: new Date() };
  return [
    tab(nested, {}),
    ...(workspaceId ? [] : [tab(createWorkspace, { name: "My workspace" })]),
    tab(invite, { ...target, email: "someone@example.com" }),
    tab(createToken, { ...target, name: "Playground" }),
    tab(reserve, { input: { ...target, event: { eventType: "execution", quantity: 50, idempotencyKey: "job-1" } } }),
    tab(settle, { input: { ...target, reservationId: "", quantity: 32 } }),
    tab(release, { input: { ...target, reservationId: "" } }),
    tab(grantCredit, { input: { ...target, eventType: "execution", quantity: 500, idempotencyKey: "top-up-1" } }),
    tab(voidUsage, { input: { ...target, eventType: "execution", ...lastDay, reason: "Sent twice", dryRun: true } }),
    tab(findCustomers, { search: "demo" }),
    tab(importWorkspace, {
      input: {
        id: "00000000-0000-4000-8000-000000000001",
        name: "Demo Import",
        members: [{ userId: "demo|imported-owner", role: "OWNER", email: "imported@demo.example" }],
      },
    }),
  ];
}
