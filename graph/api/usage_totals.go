package api

import "workspaced/internal/usage/report"

// UsageTotalConnection is a page of a report's totals.
type UsageTotalConnection struct{ report.TotalsPage }

// UsageTotalEdge is a total with its cursor.
type UsageTotalEdge struct {
	Cursor string
	Node   *report.Total
}

// Edges returns the nodes with their cursors.
func (c *UsageTotalConnection) Edges() []*UsageTotalEdge {
	edges := make([]*UsageTotalEdge, len(c.Nodes))
	for i, node := range c.Nodes {
		edges[i] = &UsageTotalEdge{Cursor: node.Cursor(), Node: node}
	}
	return edges
}

// PageInfo says where this page lies in its list.
func (c *UsageTotalConnection) PageInfo() *PageInfo {
	info := &PageInfo{HasNextPage: c.HasNext, HasPreviousPage: c.HasPrevious}
	if len(c.Nodes) > 0 {
		info.StartCursor, info.EndCursor = new(c.Nodes[0].Cursor()), new(c.Nodes[len(c.Nodes)-1].Cursor())
	}
	return info
}
