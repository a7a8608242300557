package plan

import (
	"slices"

	"go.yaml.in/yaml/v4"
)

// Meter describes an event type.
type Meter struct {
	EventType string
	Name      string // that people see
	// ServiceOnly keeps users and access tokens from recording it.
	ServiceOnly bool
}

// IsServiceOnly reports whether only a service key may record the event type.
func (c *Catalog) IsServiceOnly(eventType string) bool {
	return slices.ContainsFunc(c.meters, func(m *Meter) bool { return m.ServiceOnly && m.EventType == eventType })
}

// Meters returns those of the file, in its order.
func (c *Catalog) Meters() []*Meter { return c.meters }

func readMeters(node *yaml.Node) ([]*Meter, error) {
	meters := []*Meter{}
	if isAbsent(node) || isEmpty(node) {
		return meters, nil
	}
	pairs, err := entries(node, "meters", 0)
	if err != nil {
		return nil, err
	}
	for _, pair := range pairs {
		meter := new(Meter)
		if meter.EventType, err = identifier(pair.key, "an event type"); err != nil {
			return nil, err
		}
		if err := meter.read(pair.value); err != nil {
			return nil, err
		}
		meters = append(meters, meter)
	}
	return meters, nil
}

// read takes a plain name, or a mapping.
func (m *Meter) read(node *yaml.Node) (err error) {
	name := node
	if node.Kind == yaml.MappingNode {
		values, err := fields(node, "the meter "+m.EventType, "name", "recorded_by")
		if err != nil {
			return err
		}
		if by := values["recorded_by"]; by != nil {
			if by.Kind != yaml.ScalarNode || by.Value != "service" && by.Value != "anyone" {
				return mistake(by, "recorded_by of %s must be service or anyone", m.EventType)
			}
			m.ServiceOnly = by.Value == "service"
		}
		if name = values["name"]; name == nil {
			m.Name = m.EventType
			return nil
		}
	}
	m.Name, err = readName(name, "the name of "+m.EventType)
	return err
}
