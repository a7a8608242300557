package plan

import (
	"math"

	"go.yaml.in/yaml/v4"
)

// readWorkspacesPerUser reads the key of that name from the list of plans, once the default is known.
func (c *Catalog) readWorkspacesPerUser(list *yaml.Node) error {
	const key = "workspaces_per_user"
	for i, node := range list.Content {
		pairs, err := entries(node, "a plan", 0)
		if err != nil {
			return err
		}
		for _, pair := range pairs {
			if pair.key.Value != key || isAbsent(pair.value) {
				continue
			}
			if p := c.plans[i]; p != c.defaultPlan {
				return mistake(pair.key, "%s has no effect on the plan %q, since new workspaces start on the default plan. Give it to %q only", key, p.ID, c.defaultPlan.ID)
			}
			limit, err := number(pair.value, key, 0, math.MaxInt32)
			if err != nil {
				return err
			}
			c.defaultPlan.WorkspacesPerUser = new(int(limit))
		}
	}
	return nil
}
