package limits

import (
	"github.com/vektah/gqlparser/v2/ast"

	"workspaced/internal/postgres"
)

const (
	// BytesInField makes length count, since an alias is written, and an argument is read, once for each row.
	BytesInField = 32

	// Lists without pages are taken to be this long. A series also has a budget for the buckets that it turns out to have.
	seriesRows   = 100
	unpagedRows  = 10
	reportType   = "UsageReport"
	bucketType   = "UsageBucket"
	totalsType   = "UsageTotalConnection"
	pageArgument = "first"
	topArgument  = "top"
)

// cost is the most that an answer can hold. Floats cannot overflow at any allowed depth.
type cost struct {
	nodes  float64 // rows of connections
	fields float64
	items  float64 // of lists of scalars, which count as one field each
}

// Size is the most that an operation can answer with.
type Size struct {
	Nodes, Fields int64
	ListItems     int64 // in lists of scalars
	Introspected  int64 // fields, which are not among Fields
	HasSeries     bool  // whose buckets may be more than Fields allows for
}

// CostLimit refuses the operations on one schema whose answers could be too large.
type CostLimit struct{ introspection listSizes }

// NewCostLimit returns the CostLimit for a schema.
func NewCostLimit(schema *ast.Schema) CostLimit {
	return CostLimit{introspection: measureLists(schema)}
}

// Check returns the size of a valid operation, given its coerced variables, or refuses it as too large.
func (m CostLimit) Check(operation []*Field, variables map[string]any) (Size, error) {
	var total cost
	var introspected float64
	r := costEstimator{variables: variables}
	for _, field := range operation {
		if field.Name == "__schema" || field.Name == "__type" {
			introspected += m.introspection.fieldsOf(field, true)
		} else {
			total.add(r.field(field), 1)
		}
	}
	switch {
	case total.nodes > MaxNodes:
		return Size{}, Exceeded("The query could return %.0f nodes, and the limit is %d. Lower `first`, or ask for fewer lists and usage reports at once.", total.nodes, MaxNodes)
	case total.fields > MaxFields:
		return Size{}, Exceeded("The query could return %.0f fields, and the limit is %d. Lower `first`, or use fewer and shorter aliases and arguments.", total.fields, MaxFields)
	case introspected > MaxIntrospectionFields:
		return Size{}, Exceeded("The introspection could return %.0f fields, and the limit is %d. Use the standard introspection query.", introspected, MaxIntrospectionFields)
	}
	return Size{
		Nodes: int64(total.nodes), Fields: int64(total.fields), ListItems: int64(total.items), Introspected: int64(introspected), HasSeries: r.hasSeries,
	}, nil
}

func (c *cost) add(other cost, times float64) {
	c.nodes += other.nodes * times
	c.fields += other.fields * times
	c.items += other.items * times
}

type costEstimator struct {
	variables map[string]any
	weights   map[string]float64 // of the variables met so far
	hasSeries bool
}

func (r *costEstimator) field(field *Field) cost {
	total := cost{fields: weightOfText(field.Alias)}
	for _, argument := range field.Arguments {
		total.fields += r.weightOfLiteral(argument.Value)
	}
	if len(field.Below) == 0 {
		if field.Definition != nil && field.Definition.Type.Elem != nil {
			total.items = unpagedRows
		}
		return total
	}

	result, rows := field.Definition.Type, 1.0
	if result.Name() == totalsType || field.Arguments.ForName(topArgument) != nil {
		total.nodes += ReportNodes // Ranking reads the report's whole range, however few groups it returns.
	}
	switch {
	case field.Definition.Arguments.ForName(pageArgument) != nil:
		total.add(r.page(field.Below, r.pageSize(field)), 1)
		return total
	case result.Name() == reportType:
		total.nodes += ReportNodes
	case result.Name() == bucketType:
		total.nodes += ReportNodes
		rows, r.hasSeries = seriesRows, true
	case result.Elem != nil:
		rows = unpagedRows
	}
	total.add(r.fields(field.Below), rows)
	return total
}

func (r *costEstimator) fields(fields []*Field) (total cost) {
	for _, field := range fields {
		total.add(r.field(field), 1)
	}
	return total
}

// page costs a connection. `nodes` and `edges` show the same rows, so only the larger of them counts as nodes.
func (r *costEstimator) page(fields []*Field, rows float64) (total cost) {
	var asNodes, asEdges float64
	for _, field := range fields {
		if field.Definition.Type.Elem == nil {
			total.add(r.field(field), 1)
			continue
		}
		row := r.fields(field.Below)
		total.fields += weightOfText(field.Alias) + rows*row.fields
		total.items += rows * row.items
		if field.Name == "edges" {
			asEdges += 1 + row.nodes
		} else {
			asNodes += 1 + row.nodes
		}
	}
	total.nodes += rows * max(1, asNodes, asEdges)
	return total
}

// pageSize is 0 for a size out of range, which the resolver refuses by name.
func (r *costEstimator) pageSize(field *Field) float64 {
	size := int64(postgres.DefaultPageSize)
	if argument := field.Arguments.ForName(pageArgument); argument != nil {
		value := r.variables[argument.Value.Raw]
		if argument.Value.Kind != ast.Variable {
			value, _ = argument.Value.Value(nil) // Validation has read it.
		}
		if given, ok := value.(int64); ok {
			size = given
		}
	}
	if size < 0 || size > postgres.MaxPageSize {
		return 0
	}
	return float64(size)
}

func weightOfText(text string) float64 { return float64(1 + len(text)/BytesInField) }

func (r *costEstimator) weightOfLiteral(value *ast.Value) float64 {
	if value.Kind == ast.Variable {
		return r.weightOfVariable(value.Raw)
	}
	weight := weightOfText(value.Raw)
	for _, child := range value.Children {
		weight += r.weightOfLiteral(child.Value)
	}
	return weight
}

func (r *costEstimator) weightOfVariable(name string) float64 {
	if r.weights == nil {
		r.weights = map[string]float64{}
	}
	if r.weights[name] == 0 {
		r.weights[name] = weightOfValue(r.variables[name])
	}
	return r.weights[name]
}

func weightOfValue(value any) float64 {
	weight := 1.0
	switch value := value.(type) {
	case string:
		return weightOfText(value)
	case []any:
		for _, item := range value {
			weight += weightOfValue(item)
		}
	case map[string]any:
		for _, item := range value {
			weight += weightOfValue(item)
		}
	}
	return weight
}
