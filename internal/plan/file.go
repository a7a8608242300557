package plan

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"workspaced/internal/input"
)

const (
	maxSeats    = math.MaxInt32 // GraphQL's Int has 32 bits.
	maxFeatures = 200
)

// featureName needs no escaping in the verify endpoint's query string.
var featureName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.:-]{0,63}$`)

// read fills the catalog from a file's content. Every error names its line.
func (c *Catalog) read(content []byte) error {
	root, err := parseDocument(content)
	if err != nil {
		return err
	}
	file, err := fields(root, "the file", "default", "plans", "meters", "checkout", "credit_packs")
	if err != nil {
		return err
	}

	if c.meters, err = readMeters(file["meters"]); err != nil {
		return err
	}

	list := file["plans"]
	if list == nil {
		return mistake(root, "the key plans is missing")
	}
	if list.Kind != yaml.SequenceNode || len(list.Content) == 0 {
		return mistake(list, `plans must be a list of at least one plan, each starting with "- id:"`)
	}
	for _, node := range list.Content {
		if err := c.addPlan(node); err != nil {
			return err
		}
	}

	if err := c.readSelling(file); err != nil {
		return err
	}

	if file["default"] == nil {
		return mistake(root, `the key default is missing: name the plan of new workspaces, as in "default: %s"`, c.plans[0].ID)
	}
	defaultID, err := identifier(file["default"], "default")
	if err != nil {
		return err
	}
	if c.defaultPlan = c.Find(defaultID); c.defaultPlan == nil {
		return mistake(file["default"], "default is %q, but no plan has that id", defaultID)
	}
	c.defaultPlan.IsDefault = true
	return c.readWorkspacesPerUser(list)
}

func (c *Catalog) addPlan(node *yaml.Node) error {
	given, err := fields(node, "a plan", "id", "name", "seats", "limits", "stripe_price", "features", "quota_period", "per_seat", "overage", "trial_days", "workspaces_per_user")
	if err != nil {
		return err
	}
	for _, required := range []string{"id", "name"} {
		if given[required] == nil {
			return mistake(node, "this plan has no %s", required)
		}
	}

	p := &Plan{}
	if p.ID, err = identifier(given["id"], "id"); err != nil {
		return err
	}
	if c.Find(p.ID) != nil {
		return mistake(given["id"], "another plan already has the id %q", p.ID)
	}
	if p.Name, err = readName(given["name"], "name"); err != nil {
		return err
	}
	if p.Seats, err = readSeats(given["seats"]); err != nil {
		return err
	}
	if p.Limits, err = readLimits(given["limits"]); err != nil {
		return err
	}
	if p.Features, err = readFeatures(given["features"]); err != nil {
		return err
	}
	if p.MonthlyQuotas, err = readQuotaPeriod(given["quota_period"]); err != nil {
		return err
	}
	if err := c.readPricing(p, given); err != nil {
		return err
	}
	c.plans = append(c.plans, p)
	return nil
}

func readName(node *yaml.Node, what string) (string, error) {
	value, err := scalar(node, what)
	if err != nil {
		return "", err
	}
	name, err := input.Name(what, value)
	if err != nil {
		return "", mistake(node, "%v", err)
	}
	return name, nil
}

func readSeats(node *yaml.Node) (*int, error) {
	if isAbsent(node) {
		return nil, nil
	}
	seats, err := number(node, "seats", 1, maxSeats)
	return new(int(seats)), err
}

func readLimits(node *yaml.Node) ([]Limit, error) {
	limits := []Limit{}
	if isAbsent(node) || isEmpty(node) {
		return limits, nil
	}
	pairs, err := entries(node, "limits", 0)
	if err != nil {
		return nil, err
	}
	for _, pair := range pairs {
		eventType, err := identifier(pair.key, "an event type")
		if err != nil {
			return nil, err
		}
		limit, err := number(pair.value, "the limit of "+eventType, 0, math.MaxInt64)
		if err != nil {
			return nil, err
		}
		limits = append(limits, Limit{EventType: eventType, Limit: limit})
	}
	return limits, nil
}

func readFeatures(node *yaml.Node) ([]string, error) {
	items, err := oneOrMany(node, "features", maxFeatures)
	if err != nil {
		return nil, err
	}
	var features []string
	for _, item := range items {
		name, err := scalar(item, "a feature")
		switch {
		case err != nil:
			return nil, err
		case !featureName.MatchString(name):
			return nil, mistake(item, "a feature's name is 1 to 64 letters, digits and _ . : - and starts with a letter or digit, not %+q. Write several as [sso, audit_export]", name)
		case slices.Contains(features, name):
			return nil, mistake(item, "the feature %q is given twice", name)
		}
		features = append(features, name)
	}
	return features, nil
}

func readQuotaPeriod(node *yaml.Node) (monthly bool, err error) {
	if isAbsent(node) {
		return false, nil
	}
	value, err := scalar(node, "quota_period")
	if err == nil && !strings.EqualFold(value, "month") {
		err = mistake(node, "quota_period must be month, not %+q. Leave it out for quotas that renew with the subscription", value)
	}
	return true, err
}
