package report

import (
	"math/big"
	"strings"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/fault"
	"workspaced/internal/usage"
)

// Group is something that usage can be split by.
type Group string

// The groups, as the API spells them.
const (
	ByUser        Group = "USER"
	ByEventType   Group = "EVENT_TYPE"
	ByAccessToken Group = "ACCESS_TOKEN"
)

var dimensionOf = map[Group]usage.Dimension{ByUser: usage.User, ByEventType: usage.EventType, ByAccessToken: usage.AccessToken}

func dimensionsOf(groupBy []Group) (dimensions usage.Dimensions) {
	for _, group := range groupBy {
		dimensions = dimensions.With(dimensionOf[group])
	}
	return dimensions
}

// Measure is what groups are ranked by.
type Measure string

// The measures, as the API spells them.
const (
	Events   Measure = "EVENTS"
	Quantity Measure = "QUANTITY"
)

// GroupKey names a group. A part is nil if the usage is not split by it, or the events name none.
type GroupKey struct{ key usage.Key }

// UserID is the group's user.
func (k GroupKey) UserID() *string { return k.value(usage.User) }

// EventType is the group's event type.
func (k GroupKey) EventType() *string { return k.value(usage.EventType) }

// AccessTokenID is the group's token, which may have been deleted.
func (k GroupKey) AccessTokenID() *uuid.UUID {
	if k.key[usage.AccessToken] == "" {
		return nil
	}
	return new(uuid.MustParse(k.key[usage.AccessToken])) // It was read from a column of that type.
}

func (k GroupKey) value(d usage.Dimension) *string {
	if k.key[d] == "" {
		return nil
	}
	return new(k.key[d])
}

// Sum adds up some events.
type Sum struct {
	Events   int64
	quantity *big.Int // nil without events
}

// Quantity fails where the total is beyond an int64, rather than give a wrong number.
func (s *Sum) Quantity() (int64, error) {
	switch {
	case s.quantity == nil:
		return 0, nil
	case !s.quantity.IsInt64():
		return 0, fault.New(fault.CodeQueryTooComplex, "This total quantity is beyond Int64. Ask for a shorter range or interval, and add up the parts.")
	}
	return s.quantity.Int64(), nil
}

func (s *Sum) subtract(part Sum) {
	s.Events -= part.Events
	s.quantity.Sub(s.quantity, part.quantity)
}

// groupColumns selects a group's key and sum from a sums.Query.
var groupColumns = strings.Join(usage.AllDimensions.SQL(usage.Dimension.ToText), ", ") + ", events, quantity"

// groupRow receives groupColumns.
type groupRow struct {
	key      usage.Key
	events   pgtype.Int8
	quantity pgtype.Numeric
}

// targets returns where a row goes that has some other columns first.
func (r *groupRow) targets(first ...any) []any {
	for d := range r.key {
		first = append(first, &r.key[d])
	}
	return append(first, &r.events, &r.quantity)
}

func (r *groupRow) read() (GroupKey, Sum) {
	// A whole number arrives without its trailing zeros.
	quantity := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(r.quantity.Exp)), nil)
	return GroupKey{r.key}, Sum{r.events.Int64, quantity.Mul(quantity, r.quantity.Int)}
}
