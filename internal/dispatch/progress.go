package dispatch

import (
	"context"
	"sync"
	"time"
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

type progressMeter struct {
	report func(context.Context, Progress)

	mu         sync.Mutex
	progress   Progress
	startedAt  time.Time
	reportedAt time.Time
}

func (d *Dispatcher) newProgress(total int) *progressMeter {
	now := time.Now()
	return &progressMeter{report: d.onProgress, progress: Progress{Total: total}, startedAt: now, reportedAt: now}
}

func (m *progressMeter) add(ctx context.Context, outcome Outcome) {
	m.mu.Lock()
	defer m.mu.Unlock()
	p := &m.progress
	switch outcome {
	case Accepted:
		p.Accepted++
	case Unconfirmed:
		p.Unconfirmed++
	default:
		p.Failed++
	}
	done := p.Accepted + p.Unconfirmed + p.Failed
	if done < p.Total && time.Since(m.reportedAt) < reportEvery {
		return
	}
	m.reportedAt = time.Now()
	p.PerSecond = float64(done) / max(time.Since(m.startedAt), time.Microsecond).Seconds()
	m.report(ctx, *p)
}
