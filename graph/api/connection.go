package api

import (
	"workspaced/internal/audit"
	"workspaced/internal/identity"
	"workspaced/internal/postgres"
	"workspaced/internal/token"
	"workspaced/internal/usage/ledger"
	"workspaced/internal/usage/report"
	"workspaced/internal/workspace"
)

// The schema's connections and edges.
type (
	WorkspaceConnection   = Connection[*workspace.View]
	WorkspaceEdge         = Edge[*workspace.View]
	UserConnection        = Connection[*identity.User]
	UserEdge              = Edge[*identity.User]
	MembershipConnection  = Connection[*workspace.Membership]
	MembershipEdge        = Edge[*workspace.Membership]
	InvitationConnection  = Connection[*workspace.Invitation]
	InvitationEdge        = Edge[*workspace.Invitation]
	AccessTokenConnection = Connection[*token.AccessToken]
	AccessTokenEdge       = Edge[*token.AccessToken]
	UsageEventConnection  = Connection[*report.Event]
	UsageEventEdge        = Edge[*report.Event]
	ReservationConnection = Connection[*ledger.Reservation]
	ReservationEdge       = Edge[*ledger.Reservation]
	CreditConnection      = Connection[*ledger.Credit]
	CreditEdge            = Edge[*ledger.Credit]
	AuditEventConnection  = Connection[*audit.Event]
	AuditEventEdge        = Edge[*audit.Event]
)

// Connection is a page, as the API shows it.
type Connection[T postgres.Row] struct {
	Nodes      []T
	TotalCount int

	hasNext, hasPrevious bool
}

// NewConnection returns the page that a request was answered with.
func NewConnection[T postgres.Row](page postgres.Page[T], request postgres.PageRequest) *Connection[T] {
	return &Connection[T]{Nodes: page.Nodes, TotalCount: page.Total, hasNext: page.HasNext, hasPrevious: request.HasAfter}
}

// Edge is a row with its cursor.
type Edge[T postgres.Row] struct{ Node T }

// Cursor is where the next page would start.
func (e *Edge[T]) Cursor() string { return e.Node.Cursor().String() }

// Edges returns the nodes with their cursors.
func (c *Connection[T]) Edges() []*Edge[T] {
	edges := make([]*Edge[T], len(c.Nodes))
	for i, node := range c.Nodes {
		edges[i] = &Edge[T]{Node: node}
	}
	return edges
}

// PageInfo says where a page lies in its list.
type PageInfo struct {
	HasNextPage, HasPreviousPage bool
	StartCursor, EndCursor       *string
}

// PageInfo says where this page lies in its list.
func (c *Connection[T]) PageInfo() *PageInfo {
	info := &PageInfo{HasNextPage: c.hasNext, HasPreviousPage: c.hasPrevious}
	if len(c.Nodes) > 0 {
		info.StartCursor = new(c.Nodes[0].Cursor().String())
		info.EndCursor = new(c.Nodes[len(c.Nodes)-1].Cursor().String())
	}
	return info
}
