package plan_test

import (
	"log/slog"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/plan"
)

func loadMeters(t *testing.T, meters string) (*plan.Catalog, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plans.yaml")
	require.NoError(t, os.WriteFile(path, []byte("default: free\nplans: [{id: free, name: Free}]\nmeters:\n"+meters), 0o600))
	return plan.Load(path, slog.New(slog.DiscardHandler))
}

func TestMeterIsANameOrAMapping(t *testing.T) {
	catalog, err := loadMeters(t, "  a: Plain\n  b: &sold {name: Sold, recorded_by: service}\n  c: {name: Open, recorded_by: anyone}\n  d: {recorded_by: service}\n  e: *sold\n")
	require.NoError(t, err)
	assert.Equal(t, []*plan.Meter{
		{EventType: "a", Name: "Plain"}, {EventType: "b", Name: "Sold", ServiceOnly: true}, {EventType: "c", Name: "Open"},
		{EventType: "d", Name: "d", ServiceOnly: true}, {EventType: "e", Name: "Sold", ServiceOnly: true},
	}, catalog.Meters())
}

func TestMisspelledGuardOfAMeterStopsStartUp(t *testing.T) {
	for _, guard := range []string{"recorded_by: Service", "recorded_by: services", "recorded_by: ", "recorded_by: null", "recorded_by: [service]", "recorded-by: service"} {
		_, err := loadMeters(t, "  a:\n    name: A\n    "+guard+"\n")
		assert.ErrorContains(t, err, "line 6", guard)
	}
}
