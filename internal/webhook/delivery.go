package webhook

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/riverqueue/river"
	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"workspaced/internal/jobs"
)

const (
	answerTimeout  = 15 * time.Second
	maxAnswerBytes = 64 << 10
)

// delivery carries its whole body, because a deleted workspace's events are purged before their retries end.
// The URL and the secrets stay out of it: a corrected setting applies to what is already queued.
type delivery struct {
	ID   uuid.UUID `json:"id"`
	Body string    `json:"body"`

	retryAfter time.Duration // what the receiver asked for in this attempt, for NextRetry
}

func (delivery) Kind() string { return "webhook" }

func (delivery) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: jobs.WebhookQueue} }

type courier struct {
	river.WorkerDefaults[delivery]
	endpoint string
	signers  []*standardwebhooks.Webhook
	client   *http.Client
}

func newCourier(endpoint string, signers []*standardwebhooks.Webhook) *courier {
	return &courier{endpoint: endpoint, signers: signers, client: &http.Client{
		Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, MaxIdleConnsPerHost: jobs.WebhookWorkers, IdleConnTimeout: time.Minute},
		Timeout:   answerTimeout,
		// Following a redirect would hand a signed event to a host that the operator never named.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

func (c *courier) Work(ctx context.Context, job *river.Job[delivery]) error {
	err := c.post(ctx, &job.Args)
	if err == nil {
		return nil
	}
	// The client's error repeats the URL, whose path or query may be a secret.
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err
	}
	return fmt.Errorf("post webhook %s: %w", job.Args.ID, err)
}

// NextRetry gets the same job as the Work that has just failed. A snooze would do too,
// but counts as no attempt, so a receiver that always asks to wait would be tried for ever.
func (c *courier) NextRetry(job *river.Job[delivery]) time.Time {
	return jobs.NextRetry(job.JobRow, job.Args.retryAfter)
}

func (c *courier) post(ctx context.Context, message *delivery) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.endpoint, strings.NewReader(message.Body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "workspaced")
	if err := c.sign(request.Header, *message); err != nil {
		return err
	}

	response, err := c.client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	_, _ = io.CopyN(io.Discard, response.Body, maxAnswerBytes) // Reading it lets the connection be used again.
	if response.StatusCode/100 != 2 {
		message.retryAfter = retryAfter(response.Header, time.Now())
		return fmt.Errorf("the receiver answered %d, and only 2xx counts as delivered", response.StatusCode)
	}
	return nil
}

// sign dates each attempt anew, since receivers refuse old timestamps as replays.
func (c *courier) sign(header http.Header, message delivery) (err error) {
	now := time.Now()
	signatures := make([]string, len(c.signers))
	for i, signer := range c.signers {
		if signatures[i], err = signer.Sign(message.ID.String(), now, []byte(message.Body)); err != nil {
			return err
		}
	}
	header.Set(standardwebhooks.HeaderWebhookID, message.ID.String())
	header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	header.Set(standardwebhooks.HeaderWebhookSignature, strings.Join(signatures, " "))
	return nil
}
