//go:build external

package usage_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

// runDocumented runs the manual's code and then a script, which has `job`. Every other answer is lost on its way.
func runDocumented(t *testing.T, s *scene, script string) (output string, requests int64) {
	t.Helper()
	target, err := url.Parse(s.URL)
	require.NoError(t, err)
	proxy := httputil.NewSingleHostReverseProxy(target)
	var sent atomic.Int64
	lossy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if sent.Add(1)%2 == 1 {
			proxy.ServeHTTP(httptest.NewRecorder(), r)
			panic(http.ErrAbortHandler)
		}
		proxy.ServeHTTP(w, r)
	}))
	defer lossy.Close()

	job := fmt.Sprintf("const job = { workspaceId: %q, userId: %q };\n", s.id, s.owner.UserID())
	node := exec.CommandContext(t.Context(), harness.Tool(t, "node"), "--input-type=module", "--eval", strings.Join(examples(t, "usage.md", "js"), "")+job+script)
	node.Env = append(os.Environ(), "WORKSPACED_URL="+lossy.URL, "SERVICE_KEY="+harness.ServiceKey)
	printed, err := node.CombinedOutput()
	require.NoError(t, err, "%s", printed)
	return string(printed), sent.Load()
}

func TestDocumentedLoopSurvivesLostAnswersAndStopsAtAFullQuota(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(s.service, execution(99)).Must()

	output, requests := runDocumented(t, s, `for (const id of [1, 2]) console.log(String((await startJob({ ...job, id }, () => "done")).status));`)

	assert.Equal(t, "200\n402\n", output)
	assert.EqualValues(t, 4, requests)
	assert.EqualValues(t, 100, s.quota().Get("used").Int())
}

func TestDocumentedLoopForWorkOfUnknownSizeCountsWhatWasSpent(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.override(vars{"limits": []vars{{"eventType": "agent_token", "limit": 100}}}).Must()

	output, _ := runDocumented(t, s, `
		const start = (id, run) => startAgent({ ...job, id, budget: 60 }, run).then(({ status }) => console.log(String(status)), ({ message }) => console.log(message));
		await start(1, async (_, spend) => { spend(10); await start(2, () => "it must not run"); spend(15); });
		await start(3, (_, spend) => { spend(7); throw new Error("failed"); });
		await start(3, (_, spend) => spend(9));
		await start(3, () => "it must not run");`)

	assert.Equal(t, "402\n200\nfailed\n200\n402\n", output)
	assert.Equal(t, "[41,0]", s.read(`quotas { eventType used reserved }`).Get(`quotas.#(eventType=="agent_token").[used,reserved]`).Raw)
}
