package plan_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWorkspacesPerUserBelongsToTheDefaultPlan(t *testing.T) {
	t.Parallel()
	for value, want := range map[string]*int{"3": new(3), "0": new(0), "null": nil} {
		catalog, err := load(t, edited("seats: 5", "workspaces_per_user: "+value))
		require.NoError(t, err)
		assert.Equal(t, want, catalog.Default().WorkspacesPerUser)
		assert.Nil(t, catalog.Find("team").WorkspacesPerUser)
	}

	for _, value := range []string{"", "-1", "1.5", "one", "[1]", "2147483648"} {
		_, err := load(t, edited("seats: 5", "workspaces_per_user: "+value))
		require.ErrorContains(t, err, "line 5: workspaces_per_user must be a whole number from 0", value)
	}

	_, err := load(t, edited("id: team", "id: team\n    workspaces_per_user: 1"))
	require.ErrorContains(t, err, `line 9: workspaces_per_user has no effect on the plan "team", since new workspaces start on the default plan. Give it to "free" only`)
}
