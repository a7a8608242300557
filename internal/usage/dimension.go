package usage

import (
	"cmp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"workspaced/internal/postgres"
)

// Dimension is something that usage can be filtered and grouped by.
type Dimension int

// The dimensions, in the order that ranks groups of equal size. Every statement that writes, moves or reads sums takes its
// columns from here. A new dimension needs a line in this list and in the next, and its column in the tables.
const (
	User Dimension = iota
	EventType
	AccessToken

	// DimensionCount lets a loop visit them all.
	DimensionCount
)

var columns = [DimensionCount]struct {
	name, sqlType string
	none          string // what a sum stores where its events have NULL, since the column is part of its key
}{
	User:        {"user_id", "text", ""},
	EventType:   {"event_type", "text", ""},
	AccessToken: {"access_token_id", "uuid", uuid.Nil.String()},
}

// Column is the dimension's name in the table of events and in those of sums.
func (d Dimension) Column() string { return columns[d].name }

// None is the SQL for a sum's value where its events have none.
func (d Dimension) None() string { return d.FromText("'" + columns[d].none + "'") }

// OfEvent is the SQL for an event's value as a sum stores it.
func (d Dimension) OfEvent() string { return "coalesce(" + d.Column() + ", " + d.None() + ")" }

// FromText converts SQL of the type text to the column's type.
func (d Dimension) FromText(sql string) string { return sql + "::" + columns[d].sqlType }

// ToText is the SQL for the column of a sum as a Key holds it.
func (d Dimension) ToText() string {
	return "coalesce(nullif(" + d.Column() + ", " + d.None() + ")::text, '')"
}

// Dimensions is a set.
type Dimensions uint8

// AllDimensions holds every one.
const AllDimensions Dimensions = 1<<DimensionCount - 1

// Has reports whether the set holds the dimension.
func (s Dimensions) Has(d Dimension) bool { return s&(1<<d) != 0 }

// With returns the set with one more dimension.
func (s Dimensions) With(d Dimension) Dimensions { return s | 1<<d }

// Without returns the set with one dimension less.
func (s Dimensions) Without(d Dimension) Dimensions { return s &^ (1 << d) }

// SQL returns the given SQL for each dimension of the set, in order.
func (s Dimensions) SQL(sql func(Dimension) string) (list []string) {
	for d := range DimensionCount {
		if s.Has(d) {
			list = append(list, sql(d))
		}
	}
	return list
}

// Columns lists the set's columns for a statement.
func (s Dimensions) Columns() string { return strings.Join(s.SQL(Dimension.Column), ", ") }

// Key has an event's or a group's value for each dimension. It is empty where there is none.
type Key [DimensionCount]string

// Stored returns one of the key's values as the text that a sum stores.
func (k Key) Stored(d Dimension) string { return cmp.Or(k[d], columns[d].none) }

// Compare orders keys as PostgreSQL orders their columns.
func (k Key) Compare(other Key) int { return slices.Compare(k[:], other[:]) }

// Match picks the usage that has given values in some dimensions. The zero value picks all.
type Match struct {
	On     Dimensions
	Values Key
}

// And narrows the match to one more value. An empty one picks the usage that has none.
func (m Match) And(d Dimension, value string) Match {
	m.On, m.Values[d] = m.On.With(d), value
	return m
}

// OnlyIn drops the conditions on other dimensions than the given one.
func (m Match) OnlyIn(d Dimension) Match {
	if !m.On.Has(d) {
		return Match{}
	}
	return Match{}.And(d, m.Values[d])
}

// Conditions returns the match as SQL to append to a WHERE clause. The column is Dimension.Column for sums, and Dimension.OfEvent for events.
func (m Match) Conditions(params *postgres.Params, column func(Dimension) string) string {
	return strings.Join(m.On.SQL(func(d Dimension) string {
		return " AND " + column(d) + " = " + d.FromText(params.Add(m.Values.Stored(d), "text"))
	}), "")
}
