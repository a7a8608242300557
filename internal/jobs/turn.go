package jobs

import (
	"time"

	"github.com/riverqueue/river"
)

const turnLength = 2 * time.Second

// WorkATurn repeats a step until it reports that the job is done. After a while it gives the worker
// up for other jobs, or a shutdown, and the job is queued again. Each step must commit its own progress.
func WorkATurn(step func() (done bool, err error)) error {
	for turnEnds := time.Now().Add(turnLength); time.Now().Before(turnEnds); {
		if done, err := step(); done || err != nil {
			return err
		}
	}
	return river.JobSnooze(0)
}
