package tokens_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/app"
	"workspaced/internal/e2e/citest"
	"workspaced/internal/e2e/harness"
	"workspaced/internal/usage/ledger"
	"workspaced/internal/workspace"
)

// refusal returns the description of an OAuth error.
func refusal(t *testing.T, answer *harness.Response, code string) string {
	t.Helper()
	require.Equal(t, code, gjson.Get(answer.RequireStatus(http.StatusBadRequest).Body, "error").String(), answer)
	description := gjson.Get(answer.Body, "error_description").String()
	assert.Regexp(t, `^[ !#-\[\]-~]+$`, description)
	return description
}

func TestKeylessTokenIsListedScopedAuditedAndChargedLikeAnyOther(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	assert.JSONEq(t, `[{"kind":"GITHUB","url":"`+s.github.URL+`"},{"kind":"GITLAB","url":"`+s.gitlab.URL+`"}]`, s.owner.Must(`{ ciIssuers { kind url } }`, nil).Get("ciIssuers").Raw)
	for _, vendor := range []*citest.Issuer{s.github, s.gitlab} {
		k := s.keyless(s.owner, with(vendor.Trust(), vars{"ref": "refs/heads/main", "environment": "production"}), vars{"scopes": []string{"usage:write"}})
		assert.Equal(t, k.fields.Raw, s.listed(k).fields.Raw)
		assert.Equal(t, "MEMBER", k.fields.Get("role").String())
		assert.JSONEq(t, k.fields.Get("trust").Raw, s.events("access_token.created")[0].Get("details.after.trust").Raw)

		answer := s.exchange(vendor.IDToken(k.audience(), nil)).RequireStatus(http.StatusOK)
		assert.Equal(t, "no-store", answer.Header.Get("Cache-Control"))
		assert.JSONEq(t, `["Bearer","urn:ietf:params:oauth:token-type:access_token",3600,"usage:write"]`, gjson.Get(answer.Body, "[token_type,issued_token_type,expires_in,scope]").Raw)
		secret := gjson.Get(answer.Body, "access_token").String()
		job := s.Bearer(secret)

		assert.Equal(t, k.fields.Raw, job.Must(`{ currentAccessToken { `+tokenFields+` } }`, nil).Get("currentAccessToken").Raw)
		job.Do(`{ viewer { id } }`, nil).RequireCode("FORBIDDEN")
		s.verify(job, "").RequireStatus(http.StatusForbidden)
		assert.Equal(t, k.id, s.verify(job, "?scope=usage:write").Header.Get("X-Token-Id"))
		s.record(job).Must()
		assert.JSONEq(t, `{"accessTokenId":"`+k.id+`","user":{"email":"owner@example.com"}}`, s.read("usageEvents { nodes { accessTokenId user { email } } }").Get("usageEvents.nodes.0").Raw)
		event := s.events("access_token.exchanged")[0]
		assert.JSONEq(t, `["`+k.id+`","`+citest.RunID+`"]`, event.Get("[subjectId,details.after.runId]").Raw)
		assert.NotContains(t, event.Raw+s.Logs.String(), secret)
	}
	harness.Eventually(t, "the times of use", func() bool { return s.DB.Int(`SELECT count(last_used_at) FROM access_tokens`) == 2 })
}

func TestKeylessTokenNeedsAListedIssuerAndNumericIDs(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	unlisted := citest.New(t, "github")
	for field, values := range map[string][]string{
		"issuer":       {unlisted.URL, "", s.github.URL + "/other"},
		"ownerId":      {"demo", "", "065", "-1", "65\n"},
		"repositoryId": {"demo/app", "*", strings.Repeat("9", 21)},
		"ref":          {"", "refs/heads/*", "main\x00", strings.Repeat("x", 256)},
		"environment":  {"", " ", "a\nb", strings.Repeat("x", 256)},
	} {
		for _, value := range values {
			s.tryKeyless(s.owner, with(s.github.Trust(), vars{field: value}), nil).RequireBadInput("trust." + field)
		}
	}
	s.tryKeyless(s.member.Client, s.github.Trust(), vars{"role": "ADMIN"}).RequireCode("FORBIDDEN")
	k := s.keyless(s.owner, s.github.Trust(), nil)
	assert.Contains(t, refusal(t, s.exchange(unlisted.IDToken(k.audience(), nil)), "invalid_request"), "CI_ISSUERS")
	assert.Zero(t, unlisted.Requests.Load())

	off := s.Replica(func(c *app.Config) { c.Settings.CIIssuers = nil })
	assert.Equal(t, "[]", s.owner.On(off.Endpoint).Must(`{ ciIssuers { url } }`, nil).Get("ciIssuers").Raw)
	s.tryKeyless(s.owner.On(off.Endpoint), s.github.Trust(), nil).RequireBadInput("trust.issuer")
	refusal(t, citest.PostForm(off.Endpoint, "/auth/token", citest.ExchangeForm(s.github.IDToken(k.audience(), nil))), "invalid_request")
	assert.Zero(t, s.github.Requests.Load())
}

func TestExchangeAdmitsOnlyTheTrustedJob(t *testing.T) {
	t.Parallel()
	s, now := newSite(t), time.Now().Unix()
	type change struct {
		claims vars
		says   string // empty where the job is admitted
	}
	shared := []change{
		{vars{"sub": "renamed", "repository": "new/name", "project_path": "new/name"}, ""},
		{vars{"environment": "stäging\""}, "environment"},
		{vars{"environment": nil}, "environment"},
		{vars{"exp": now - 5}, "expired"},
		{vars{"exp": nil}, "no expiry"},
		{vars{"nbf": now + 3600}, "not valid yet"},
		{vars{"jti": nil}, "jti"},
		{vars{"aud": s.URL}, "audience"},
		{vars{"aud": nil}, "audience"},
	}
	for vendor, changes := range map[*citest.Issuer][]change{
		s.github: {
			{vars{"repository_id": "75"}, "repository ID 75"},
			{vars{"repository_owner_id": "66"}, "owner ID 66"},
			{vars{"repository_id": nil}, "numeric ID"},
			{vars{"ref": "refs/tags/main"}, "refs/tags/main"},
			{vars{"event_name": "pull_request_target"}, "pull_request_target"},
			{vars{"event_name": "workflow_run"}, "workflow_run"},
			{vars{"event_name": nil}, "event"},
			{vars{"event_name": "workflow_dispatch"}, ""},
		},
		s.gitlab: {
			{vars{"project_id": "75", "job_project_id": "75"}, "repository ID 75"},
			{vars{"namespace_id": "66"}, "owner ID 66"},
			{vars{"job_project_id": "75"}, "runs in project 75"},
			{vars{"project_id": "75"}, "from project 75"},
			{vars{"ref_type": "tag", "ref_path": "refs/tags/main"}, "refs/tags/main"},
			{vars{"job_project_id": nil}, ""},
		},
	} {
		k := s.keyless(s.owner, with(vendor.Trust(), vars{"ref": "main", "environment": "production"}), nil)
		for _, c := range append(changes, append(shared, change{vars{"aud": []string{k.audience(), "another"}}, "one audience"})...) {
			if answer := s.exchange(vendor.IDToken(k.audience(), c.claims)); c.says == "" {
				answer.RequireStatus(http.StatusOK)
			} else {
				assert.Contains(t, refusal(t, answer, "invalid_request"), c.says, c.claims)
			}
		}
		good, other := strings.Split(vendor.IDToken(k.audience(), nil), "."), strings.Split(vendor.IDToken(k.audience(), nil), ".")
		assert.Contains(t, refusal(t, s.exchange(good[0]+"."+good[1]+"."+other[2]), "invalid_request"), "not signed")
	}
	assert.Equal(t, 4, s.DB.Int(`SELECT count(*) FROM keyless_secrets`))
	assert.Len(t, s.events("access_token.exchanged"), 4)
}

func TestExchangeTellsAStrangerNothing(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	foreign := with(s.github.Trust(), vars{"repositoryId": "999", "ref": "refs/heads/private"})
	expired := s.keyless(s.owner, foreign, vars{"expiresAt": s.in(time.Minute)})
	s.Clock.Advance(2 * time.Minute)
	descriptions := map[string]bool{}
	for _, audience := range []string{
		s.keyless(s.owner, foreign, nil).audience(), expired.audience(), s.keyless(s.owner, s.gitlab.Trust(), nil).audience(),
		"workspaced:" + s.id + ":" + s.create(s.owner, nil).id, "workspaced:" + s.id + ":" + uuid.NewString(), "workspaced:" + uuid.NewString() + ":" + expired.id,
	} {
		descriptions[refusal(t, s.exchange(s.github.IDToken(audience, nil)), "invalid_request")] = true
	}
	assert.Len(t, descriptions, 1)
}

func TestIDTokenWorksOnceAcrossReplicas(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	replicas := []*harness.Endpoint{s.Endpoint, s.Replica().Endpoint}
	form := citest.ExchangeForm(s.github.IDToken(s.keyless(s.owner, s.github.Trust(), nil).audience(), nil))
	statuses := map[int]int{}
	for _, answer := range harness.Concurrently(8, func(i int) *harness.Response { return citest.PostForm(replicas[i%2], "/auth/token", form) }) {
		statuses[answer.Status]++
	}
	assert.Equal(t, map[int]int{200: 1, 400: 7}, statuses)
	require.NoError(t, s.App.Tokens.Sweep(t.Context()))
	assert.Contains(t, refusal(t, citest.PostForm(s.Endpoint, "/auth/token", form), "invalid_request"), "already")
}

func TestKeylessSecretLastsAnHourAtMostAndIsThenPurged(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	lasting, brief := s.keyless(s.owner, s.github.Trust(), vars{"role": "ADMIN"}), s.keyless(s.owner, s.github.Trust(), vars{"expiresAt": s.in(10 * time.Minute)})
	assert.InDelta(t, 550, gjson.Get(s.exchange(s.github.IDToken(brief.audience(), nil)).Body, "expires_in").Int(), 50)
	first := s.signIn(lasting)
	s.Clock.Advance(55 * time.Minute)
	second := s.signIn(lasting)
	underWay, err := s.App.Tokens.Authenticate(ctx, first.secret, nil)
	require.NoError(t, err)
	assert.Contains(t, refusal(t, s.exchange(s.github.IDToken(brief.audience(), vars{"exp": s.Clock.Now().Unix() + 300})), "invalid_request"), "keyless token has expired")

	s.Clock.Advance(5 * time.Minute)
	assert.False(t, s.works(first))
	_, err = s.App.Workspaces.Update(ctx, underWay, uuid.MustParse(s.id), new("Late"))
	require.ErrorIs(t, err, workspace.ErrTokenEnded)
	_, err = s.App.Usage.Record(ctx, underWay, uuid.MustParse(s.id), []ledger.EventInput{{EventType: "build", Quantity: 1}})
	require.ErrorIs(t, err, workspace.ErrTokenEnded)

	require.NoError(t, s.App.Tokens.Sweep(ctx))
	assert.Equal(t, 1, s.DB.Int(`SELECT count(*) FROM keyless_secrets`))
	assert.Equal(t, 1, s.DB.Int(`SELECT count(*) FROM used_id_tokens`))
	assert.True(t, s.works(second))
}

func TestKeylessSecretDiesWithItsTokenOrMembership(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	own, members := s.signIn(s.keyless(s.owner, s.github.Trust(), nil)), s.signIn(s.keyless(s.member.Client, s.github.Trust(), nil))
	s.delete(s.owner, own).Must()
	assert.True(t, s.works(members))
	s.owner.RemoveMember(s.id, s.member.MembershipID)
	for _, k := range []token{own, members} {
		assert.False(t, s.works(k))
		refusal(t, s.exchange(s.github.IDToken(k.audience(), nil)), "invalid_request")
	}
}

func TestExchangeFollowsTheProtocol(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	k := s.keyless(s.owner, s.github.Trust(), vars{"scopes": []string{"builds:read", "builds:run"}})
	idToken := s.github.IDToken(k.audience(), nil)
	post := func(name string, values ...string) *harness.Response {
		form := citest.ExchangeForm(idToken)
		form[name] = values
		return citest.PostForm(s.Endpoint, "/auth/token", form)
	}
	refusal(t, post("grant_type", "client_credentials"), "unsupported_grant_type")
	refusal(t, post("scope", "workspace:read"), "invalid_scope")
	refusal(t, post("scope", "unknown"), "invalid_scope")
	for _, answer := range []*harness.Response{
		post("grant_type"), post("subject_token"), post("subject_token", "a.b.c"), post("subject_token", idToken, idToken),
		post("subject_token_type"), post("requested_token_type", "other"), post("actor_token", idToken),
		citest.PostForm(s.Endpoint, "/auth/token?"+citest.ExchangeForm(idToken).Encode(), url.Values{}),
	} {
		refusal(t, answer, "invalid_request")
	}

	job := s.Bearer(gjson.Get(post("scope", "builds:read").RequireStatus(http.StatusOK).Body, "access_token").String())
	s.verify(job, "?scope=builds:read").RequireStatus(http.StatusOK)
	s.verify(job, "?scope=builds:run").RequireStatus(http.StatusForbidden)
}

func TestExchangeAsksForARetryWhileTheIssuerIsDown(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	idToken := s.gitlab.IDToken(s.keyless(s.owner, s.gitlab.Trust(), nil).audience(), nil)
	s.gitlab.Down.Store(true)
	assert.Equal(t, "temporarily_unavailable", gjson.Get(s.exchange(idToken).RequireStatus(http.StatusServiceUnavailable).Body, "error").String())
	s.gitlab.Down.Store(false)
	s.exchange(idToken).RequireStatus(http.StatusOK)
}

func TestSecretsOfAKeylessTokenShareItsRateLimit(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	k := s.keyless(s.owner, s.github.Trust(), nil)
	limited := s.Replica(func(c *app.Config) { c.Settings.RateLimit = 0.001 })
	s.signIn(k).On(limited.Endpoint).Must(`{ __typename }`, nil)
	s.signIn(k).On(limited.Endpoint).Do(`{ __typename }`, nil).RequireCode("RATE_LIMITED")
}
