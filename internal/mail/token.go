package mail

import (
	"context"
	_ "embed" // the template
	"fmt"
	htmltemplate "html/template"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"workspaced/internal/jobs"
)

var (
	//go:embed token.html
	tokenHTMLSource string

	tokenHTMLBody = htmltemplate.Must(htmltemplate.New("html").Parse(tokenHTMLSource))
)

// TokenEvent is why the holder of an access token is written to.
type TokenEvent string

// The events.
const (
	TokenExpiring TokenEvent = "expiring"
	TokenRevoked  TokenEvent = "revoked"
)

// TokenNotice is what the holder of an access token is told. Queued jobs hold its JSON form.
type TokenNotice struct {
	Event         TokenEvent `json:"event"`
	To            string     `json:"to"`
	WorkspaceID   uuid.UUID  `json:"workspace_id"`
	WorkspaceName string     `json:"workspace_name"`
	TokenID       uuid.UUID  `json:"token_id"`
	TokenName     string     `json:"token_name"`
	Hint          string     `json:"hint"`
	Keyless       bool       `json:"keyless"`
	ExpiresAt     *time.Time `json:"expires_at"`
	URL           string     `json:"url"`
}

// SendTokenNotices starts the sending of mail about access tokens. A queued warning goes out
// only while isExpiring holds for its token. Call it once, during start-up.
func (m *Mailer) SendTokenNotices(isExpiring func(context.Context, TokenNotice) (bool, error)) {
	register(m, func(ctx context.Context, mail tokenMail) (bool, error) {
		if mail.Notice.Event == TokenExpiring {
			return isExpiring(ctx, mail.Notice)
		}
		return true, nil
	})
}

// QueueTokenNotices stores a mail for each notice in the transaction of their cause.
func (m *Mailer) QueueTokenNotices(ctx context.Context, tx bun.Tx, notices []TokenNotice) error {
	mails := make([]river.JobArgs, len(notices))
	for i, notice := range notices {
		mails[i] = tokenMail{ID: uuid.New(), Notice: notice}
	}
	return m.enqueue(ctx, tx, mails...)
}

type tokenMail struct {
	ID     uuid.UUID   `json:"id"`
	Notice TokenNotice `json:"notice"`
}

func (tokenMail) Kind() string { return "token_mail" }

func (tokenMail) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: jobs.MailQueue} }

// tokenWording holds the phrases that the subject and both bodies share.
type tokenWording struct{ Subject, News, Advice, URL string }

func (n TokenNotice) wording() (tokenWording, error) {
	// The curly quotes force the whole subject to be encoded, as in an invitation.
	name := fmt.Sprintf("Your access token “%s”", oneLine(n.TokenName))
	token := fmt.Sprintf("%s (%s) in the workspace “%s”", name, n.Hint, oneLine(n.WorkspaceName))
	words := tokenWording{URL: n.URL}
	switch {
	case n.Event == TokenRevoked:
		words.Subject = name + " was revoked"
		words.News = token + " was revoked, because someone who had its secret reported it as leaked. Any pending invitations that it sent were revoked too."
		words.Advice = "Find out how the secret got out, and look for what the token did in the workspace's audit log. Then create a new one."
	case n.Event == TokenExpiring && n.ExpiresAt != nil:
		words.Subject = name + " expires soon"
		words.News = token + " expires on " + n.ExpiresAt.UTC().Format(timeLayout) + "."
		words.Advice = "If it is still in use, rotate it before then, and put the new secret in its place."
		if n.Keyless {
			words.Advice = "If it is still in use, create a new keyless token before then, and put its audience in your workflow."
		}
	default:
		return words, fmt.Errorf("no wording for the event %q", n.Event)
	}
	return words, nil
}

func (m tokenMail) render() (content, error) {
	words, err := m.Notice.wording()
	if err != nil {
		return content{}, err
	}
	var html strings.Builder
	err = tokenHTMLBody.Execute(&html, words)
	text := words.News + "\n\n" + words.Advice + "\n\n" + words.URL + "\n"
	return content{id: m.ID, to: m.Notice.To, link: words.URL, subject: words.Subject, text: text, title: words.Subject, html: html.String()}, err
}
