package mail

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
	"github.com/uptrace/bun"

	"workspaced/internal/jobs"
)

// template is the arguments of a job that sends one mail. Each kind of mail is a kind of job,
// so that during an upgrade a new one waits for a replica that can write it.
type template interface {
	river.JobArgs
	render() (content, error)
}

// register starts sending one kind of mail. A mail is dropped once isDue reports false.
func register[T template](m *Mailer, isDue func(context.Context, T) (bool, error)) {
	if m.transport != nil {
		jobs.Register(m.queue, &worker[T]{mailer: m, isDue: isDue})
	}
}

// enqueue stores mail in the transaction of its cause, so an outage fails no request and loses no mail.
func (m *Mailer) enqueue(ctx context.Context, tx bun.Tx, mails ...river.JobArgs) error {
	if m.transport == nil {
		return nil
	}
	return m.queue.Add(ctx, tx, mails...)
}

var errNotDue = errors.New("the mail's reason is gone")

type worker[T template] struct {
	river.WorkerDefaults[T]
	mailer *Mailer
	isDue  func(context.Context, T) (bool, error)
}

// Timeout also tells River how long to leave a running job alone before it takes its process for dead.
func (w *worker[T]) Timeout(*river.Job[T]) time.Duration { return w.mailer.transport.timeout() }

func (w *worker[T]) Work(ctx context.Context, job *river.Job[T]) error {
	mail, err := job.Args.render()
	if err == nil {
		mail, err = w.mailer.layout.apply(mail)
	}
	if err != nil {
		return fmt.Errorf("write the mail: %w", err)
	}
	err = w.mailer.send(ctx, job.JobRow, mail, func() error {
		if due, err := w.isDue(ctx, job.Args); err != nil || due {
			return err
		}
		return errNotDue
	})

	logger := w.mailer.logger.With("job_id", job.ID, "kind", job.Kind)
	switch {
	case errors.Is(err, errNotDue):
		logger.InfoContext(ctx, "dropped a mail whose reason is gone")
		return nil
	case errors.Is(err, errUndeliverable):
		// Trying again cannot help, and providers count each try against the sender.
		logger.WarnContext(ctx, "a mail cannot be delivered, and is not retried", "error", err)
		return river.JobCancel(err)
	case errors.Is(err, errUnconfirmed):
		logger.WarnContext(ctx, "a mail may have been delivered, and is not retried", "error", err)
		return river.JobCancel(err)
	}
	return err
}

// progress is what an attempt leaves for the next, to keep the recipient from getting copy after copy.
type progress struct {
	AwaitingReply bool `json:"awaiting_reply"` // the server has the whole message
	ServerHungUp  bool `json:"server_hung_up"` // it once closed the connection in place of a reply
}

func (m *Mailer) send(ctx context.Context, job *rivertype.JobRow, mail content, checkDue func() error) error {
	state, err := jobs.Progress[progress](job)
	if err != nil {
		return err
	}
	if state.AwaitingReply {
		return fmt.Errorf("%w: the process that was waiting for it has ended", errUnconfirmed)
	}
	if err := checkDue(); err != nil {
		return err
	}
	message, err := mail.compose(m.from, job.CreatedAt)
	if err != nil {
		return fmt.Errorf("%w: %w", errUndeliverable, err)
	}

	err = m.transport.deliver(ctx, message, func() error {
		// A slow server may have taken minutes to get this far.
		if err := checkDue(); err != nil {
			return err
		}
		return m.queue.SaveProgress(ctx, job, progress{AwaitingReply: true, ServerHungUp: state.ServerHungUp})
	})
	if errors.Is(err, errHungUp) {
		// A server that crashed has lost the message, so it gets a second. One that does it again may be delivering them all.
		if state.ServerHungUp {
			return fmt.Errorf("%w: %w", errUnconfirmed, err)
		}
		state.ServerHungUp = true
	}
	if err == nil || errors.Is(err, errUnconfirmed) {
		return err
	}
	// The server has not taken the message, so another attempt may send it.
	return errors.Join(err, river.RecordOutput(ctx, state))
}
