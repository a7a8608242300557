package plan

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const sellingFile = `default: free
checkout: { tax: true }
credit_packs:
  - { id: small, name: "5,000 executions", event_type: execution, quantity: 5000, valid_days: 365, stripe_price: price_pack }
plans:
  - { id: free, name: Free }
  - { id: team, name: Team, stripe_price: price_team, trial_days: 14 }
`

func TestSellingKeysAreRead(t *testing.T) {
	t.Parallel()
	var c Catalog
	require.NoError(t, c.read([]byte(sellingFile)))
	assert.Equal(t, Checkout{Tax: true}, c.Checkout())
	assert.Equal(t, []*CreditPack{
		{ID: "small", Name: "5,000 executions", EventType: "execution", Quantity: 5000, ValidDays: new(365), StripePrice: "price_pack"},
	}, c.CreditPacks())
	assert.Equal(t, []*int{nil, new(14)}, []*int{c.Find("free").TrialDays, c.Find("team").TrialDays})
}

func TestMistakesInSellingKeysNameTheirLine(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ from, to, want string }{
		{"tax: true", "tax: maybe", "line 2: tax must be true or false"},
		{"tax: true", "vat: true", `line 2: unknown key "vat"`},
		{"quantity: 5000, ", "", "line 4: this credit pack has no quantity"},
		{"quantity: 5000", "quantity: 0", "line 4: quantity must be a whole number from 1"},
		{"valid_days: 365", "valid_days: 1y", "line 4: valid_days must be a whole number from 1"},
		{"price_pack", "price_team", `line 4: the plan "team" already has the price`},
		{"plans:", "  - { id: small, name: B, event_type: e, quantity: 1, stripe_price: p }\nplans:", "line 5: another credit pack already has the id"},
		{"name: Free", "name: Free, trial_days: 7", "line 6: trial_days needs a stripe_price"},
		{"trial_days: 14", "trial_days: 731", "line 7: trial_days must be a whole number from 1 to 730"},
	} {
		assert.ErrorContains(t, new(Catalog).read([]byte(strings.Replace(sellingFile, c.from, c.to, 1))), c.want)
	}
}

func TestCapLowersLimitsAndKeepsTheirPrices(t *testing.T) {
	t.Parallel()
	present := &Plan{Limits: []Limit{{"run", 100, "price_run"}, {"export", 5, ""}}}
	next := &Plan{Limits: []Limit{{"run", 10, "price_other"}, {"export", 50, ""}, {"byte", 7, "price_byte"}}}
	assert.Equal(t, []Limit{{"run", 10, "price_run"}, {"export", 5, ""}, {"byte", 7, ""}}, present.CappedBy(next).Limits)
	assert.Equal(t, "price_byte", next.Limits[2].MeteredPrice, "plans are shared, so they must not change")
}
