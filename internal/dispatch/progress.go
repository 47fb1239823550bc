package dispatch

import (
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

const reportEvery = time.Second

// Progress is how far a batch has come.
type Progress struct {
	// WaitingFor is the time left until submit_at. While it is set, the rest is not.
	WaitingFor time.Duration

	Total       int
	Accepted    int
	Failed      int
	Unconfirmed int
	PerSecond   float64
}

func (p Progress) done() int { return p.Accepted + p.Failed + p.Unconfirmed }

// outcome is what became of one create.
type outcome int

const (
	failed outcome = iota
	accepted
	unconfirmed
)

func outcomeOf(err error) outcome {
	switch {
	case err == nil:
		return accepted
	case eppclient.OutcomeUnknown(err):
		return unconfirmed
	}
	return failed
}

type progressMeter struct {
	progress   Progress
	startedAt  time.Time
	reportedAt time.Time
}

func newProgressMeter(total int, startedAt time.Time) progressMeter {
	return progressMeter{progress: Progress{Total: total}, startedAt: startedAt, reportedAt: startedAt}
}

func (m *progressMeter) add(outcome outcome) {
	switch outcome {
	case accepted:
		m.progress.Accepted++
	case unconfirmed:
		m.progress.Unconfirmed++
	case failed:
		m.progress.Failed++
	}
}

// due returns the progress, and whether it is time to report it.
func (m *progressMeter) due(now time.Time) (Progress, bool) {
	p := m.progress
	if p.done() < p.Total && now.Sub(m.reportedAt) < reportEvery {
		return p, false
	}
	m.reportedAt = now
	p.PerSecond = float64(p.done()) / max(now.Sub(m.startedAt), time.Microsecond).Seconds()
	return p, true
}
