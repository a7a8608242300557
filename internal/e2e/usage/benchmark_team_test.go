package usage_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

const teamMembers, teamEventTypes, teamDays = 3000, 5, 366

// BenchmarkLargeTeam sends the usage page's queries for 3,000 members, who each use 5 event types once a day for a year.
// It prints each one's median and slowest time, and its bytes. It needs about 6 GB of disk:
//
//	go test ./internal/e2e/usage -run '^$' -bench LargeTeam -benchtime 5x -timeout 1h
func BenchmarkLargeTeam(b *testing.B) {
	// No end of a range lies on the edge of a summary.
	to := at(today).Add(-24*time.Hour - 7*time.Minute)
	period, year := to.AddDate(0, 0, -31), to.AddDate(0, 0, -364)
	s := newScene(b)
	s.seedTeam(year, period, to)

	for _, span := range []struct {
		name      string
		from      time.Time
		intervals []string
	}{{"period", period, []string{"DAY"}}, {"year", year, []string{"WEEK", "MONTH"}}} {
		// Each group's events, from the seed's rule and not from a table of sums.
		events := s.DB.Int(`SELECT count(*) FROM team_usage WHERE type = 0 AND at >= $1 AND at < $2`, span.from, to)
		run := func(name, filter, fields, counts string, want int) {
			b.Run(span.name+"/"+name, func(b *testing.B) {
				query := `query($id: ID!, $from: DateTime!, $to: DateTime!) { workspace(id: $id) { usage(from: $from, to: $to` + filter + `) { ` + fields + ` } } }`
				report := s.timeQuery(b, query, vars{"id": s.id, "from": span.from, "to": to}).Get("workspace.usage")
				var sum int64
				for _, count := range report.Get(counts).Array() {
					sum += count.Int()
				}
				require.EqualValues(b, want, sum, counts)
			})
		}
		const oneType = `, eventType: "type-0"`
		run("EVENT_TYPE", "", `totals(groupBy: EVENT_TYPE) { totalCount nodes { eventType events quantity } }`, `totals.nodes.#(eventType=="type-0").events`, events)
		run("uniqueUsers", "", `events uniqueUsers`, "uniqueUsers", teamMembers)
		for _, groups := range []struct {
			by    string
			count int
		}{{"USER", teamMembers}, {"ACCESS_TOKEN", teamMembers*9/10 + 1}} {
			run(groups.by, oneType, `totals(groupBy: `+groups.by+`) {
				totalCount pageInfo { hasNextPage endCursor } nodes { user { id name email } accessTokenId accessToken { name } events quantity }
			}`, "totals.totalCount", groups.count)
			for _, interval := range span.intervals {
				for _, zone := range []string{"UTC", "America/New_York", "Asia/Kathmandu"} {
					run(fmt.Sprint(groups.by, " by ", interval, " in ", zone), oneType, fmt.Sprintf(`series(interval: %s, timeZone: %q, groupBy: %s, top: 10) {
						start user { id name email } accessTokenId isRest events quantity
					}`, interval, zone, groups.by), "series.#.events", events)
				}
			}
		}
	}
}

func (s *scene) timeQuery(b *testing.B, query string, args vars) (data gjson.Result) {
	var times []time.Duration
	var bytes int
	for b.Loop() {
		started := time.Now()
		response := s.owner.In(b).Do(query, args)
		times = append(times, time.Since(started))
		data, bytes = response.Must(), len(response.Body)
	}
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(times[len(times)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(times[len(times)-1].Seconds()*1000, "slowest-ms")
	b.ReportMetric(float64(bytes), "bytes")
	return data
}

// seedTeam stores all that reports read, and nothing else: the summaries, and the events of the quarters of an hour around
// the given edges. Uses are spread over all quarters of the day. Every tenth member uses no token, which makes null the largest.
func (s *scene) seedTeam(edges ...time.Time) {
	const (
		userID = `'auth0|' || lpad(member::text, 24, '0')`
		token  = `lpad(to_hex(member), 32, '0')::uuid`
	)
	s.DB.Exec(fmt.Sprintf(`
		CREATE TABLE team AS SELECT member, (member %% 96) AS turn, `+userID+` AS user_id, CASE WHEN member %% 10 > 0 THEN `+token+` END AS token
		FROM generate_series(1, %[2]d) AS member;
		ANALYZE team;
		INSERT INTO users (id, name, email, created_at, updated_at) SELECT user_id, 'Demo member ' || member, 'member-' || member || '@example.com', now(), now() FROM team;
		INSERT INTO memberships (workspace_id, id, user_id, role, created_at, updated_at) SELECT '%[1]s', `+token+`, user_id, 'MEMBER', now(), now() FROM team;
		INSERT INTO access_tokens (workspace_id, id, membership_id, user_id, name, hint, role, secret_hash, created_at)
		SELECT '%[1]s', token, token, user_id, 'Demo pipeline ' || member, 'demo', 'MEMBER', sha256(user_id::bytea), now() FROM team WHERE token IS NOT NULL;

		CREATE TABLE team_quarters AS
		SELECT quarter, type, 'type-' || type AS event_type, (quarter + quarter / 96 + 7 * type) %% 96 AS turn,
			date_trunc('day', '%[5]s'::timestamptz, 'UTC') + (quarter - 96 * %[4]d) * interval '15 minutes' AS starts_at
		FROM generate_series(0, 96 * %[4]d - 1) AS quarter, generate_series(0, %[3]d - 1) AS type ORDER BY 1, 2;
		ANALYZE team_quarters;
		CREATE VIEW team_usage AS
		SELECT '%[1]s'::uuid AS workspace_id, starts_at, starts_at + member %% 15 * interval '1 minute' AS at, type, event_type, user_id, token,
			1 + (31 * member + 17 * quarter) %% 1000 AS quantity
		FROM team_quarters JOIN team USING (turn)`, s.id, teamMembers, teamEventTypes, teamDays, today))

	// A member uses a type once a day, so a use is a summary of each grain up to a day. The log and the index would only slow the load.
	s.DB.Exec(`
		SET LOCAL work_mem = '256MB'; SET LOCAL maintenance_work_mem = '2GB'; SET LOCAL enable_mergejoin = off;
		ALTER TABLE usage_summaries SET UNLOGGED, SET (autovacuum_enabled = false), DROP CONSTRAINT usage_summaries_pkey;
		CREATE TEMPORARY VIEW summaries AS
		SELECT workspace_id, starts_at, coalesce(token, '00000000-0000-0000-0000-000000000000') AS token, event_type, user_id, quantity FROM team_usage;
		INSERT INTO usage_summaries SELECT workspace_id, 900, starts_at, 1, token, event_type, user_id, quantity FROM summaries;
		INSERT INTO usage_summaries SELECT workspace_id, 3600, date_bin('1 hour', starts_at, '0001-01-01Z'), 1, token, event_type, user_id, quantity FROM summaries;
		INSERT INTO usage_summaries SELECT workspace_id, 86400, date_bin('1 day', starts_at, '0001-01-01Z'), 1, token, event_type, user_id, quantity FROM summaries;
		INSERT INTO usage_summaries SELECT workspace_id, 1382400, date_bin('16 days', starts_at, '0001-01-01Z'), count(*), token, event_type, user_id, sum(quantity)
		FROM summaries GROUP BY 1, 3, 5, 6, 7 ORDER BY 3;
		ALTER TABLE usage_summaries ADD PRIMARY KEY (workspace_id, grain, starts_at, event_type, user_id, access_token_id);

		INSERT INTO usage_type_summaries
		SELECT workspace_id, grain, date_bin(grain * interval '1s', starts_at, '0001-01-01Z'), sum(events), sum(tokenless_events), event_type, sum(quantity), sum(tokenless_quantity)
		FROM (
			SELECT workspace_id, starts_at, event_type, count(*) AS events, sum(quantity) AS quantity,
				sum((token IS NULL)::int) AS tokenless_events, sum(quantity * (token IS NULL)::int) AS tokenless_quantity
			FROM team_usage GROUP BY 1, 2, 3
		) AS quarters, unnest('{900, 3600, 86400, 1382400}'::bigint[]) AS grain GROUP BY 1, 2, 3, 6 ORDER BY 3`)
	for _, edge := range edges {
		s.DB.Exec(`
			INSERT INTO usage_events (workspace_id, occurred_at, id, quantity, access_token_id, event_type, user_id, sender_id)
			SELECT workspace_id, at, gen_random_uuid(), quantity, token, event_type, user_id, user_id FROM team_usage WHERE starts_at = $1`, edge.Truncate(15*time.Minute))
	}
	s.DB.Exec(`ANALYZE`)
}
