package plan_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/plan"
)

const sold = `default: team
plans:
  - id: team
    name: Team
    features: [sso, audit_export]
    quota_period: month
    stripe_price: [price_monthly, price_yearly]
    per_seat: true
  - id: scale
    name: Scale
    stripe_price: price_scale
    limits: { execution: 50000, export: 0 }
    overage: { execution: price_metered }
`

func editedSold(old, replacement string) string { return strings.Replace(sold, old, replacement, 1) }

func TestFeaturesAndPricesReadAlikeHoweverTheyAreWritten(t *testing.T) {
	t.Parallel()
	want := []*plan.Plan{
		{
			ID: "team", Name: "Team", IsDefault: true, Limits: []plan.Limit{}, Features: []string{"sso", "audit_export"}, MonthlyQuotas: true,
			StripePrices: []string{"price_monthly", "price_yearly"}, PerSeat: true,
		},
		{
			ID: "scale", Name: "Scale", StripePrices: []string{"price_scale"},
			Limits: []plan.Limit{{EventType: "execution", Limit: 50000, MeteredPrice: "price_metered"}, {EventType: "export"}},
		},
	}
	for name, content := range map[string]string{
		"plain":         sold,
		"a block list":  editedSold(" [sso, audit_export]", "\n      - sso\n      - \"audit_export\""),
		"a list of one": editedSold("price_scale", "[price_scale]"),
		"yes":           editedSold("true", "Yes"),
		"a capital":     editedSold("month\n", "Month\n"),
		"left out":      sold + "    per_seat: false\n    features: []\n    quota_period: null\n",
	} {
		catalog, err := load(t, content)
		require.NoError(t, err, name)
		assert.Equal(t, want, catalog.All(), name)
		assert.Equal(t, "team", catalog.WithPrice("price_yearly").ID)
		assert.Nil(t, catalog.WithPrice("price_metered"))
	}
}

func TestPlansCanShareTheMeteredPriceOfOneEventType(t *testing.T) {
	t.Parallel()
	_, err := load(t, sold+"  - {id: max, name: Max, stripe_price: price_max, limits: {execution: 1}, overage: {execution: price_metered}}\n")
	require.NoError(t, err)
}

func TestMistakeInFeaturesOrPricesNamesItsLine(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ old, replacement, want string }{
		{"[sso, audit_export]", "sso, audit_export", "line 5: a feature's name is"},
		{"[sso, audit_export]", "{sso: true}", "line 5: features must be a single value or a list"},
		{"[sso, audit_export]", "", "line 5: a feature has no value"},
		{"audit_export", "“audit”", "line 5: a feature's name is"},
		{"audit_export", "sso", `line 5: the feature "sso" is given twice`},
		{"audit_export", strings.Repeat("a, ", 200), "line 5: features may hold at most 200"},
		{"month\n", "monthly\n", "line 6: quota_period must be month"},
		{"price_yearly", "price_monthly", `line 7: the plan "team" already has the price`},
		{"[price_monthly, price_yearly]", "price_monthly, price_yearly", "line 7: stripe_price must be the ID of a price"},
		{"true", "5", "line 8: per_seat must be true or false"},
		{"[price_monthly, price_yearly]", "[]", "line 8: per_seat needs a stripe_price"},
		{"price_scale", "[price_a, price_b]", "line 13: a plan with overage needs exactly one stripe_price"},
		{"price_scale", "null", "line 13: a plan with overage needs exactly one stripe_price"},
		{"execution: price_metered", "storage: price_metered", `line 13: overage names "storage", which the plan does not limit`},
		{"price_metered", "0.02", "line 13: the overage of execution must be the ID of a price"},
		{"price_metered", "price_yearly", `line 13: the plan "team" already has the price`},
		{"price_metered", "price_metered, export: price_metered", "line 13: the plan \"scale\" already has the price \"price_metered\" for the overage of execution"},
	} {
		_, err := load(t, editedSold(c.old, c.replacement))
		assert.ErrorContains(t, err, c.want)
	}
}
