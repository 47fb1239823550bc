package sandbox

import (
	"time"
)

// Settings are the limits and timing of a registry. Zero turns each one off.
type Settings struct {
	// MaxSessions is how many sessions an account may have. One more gets 2502 at login.
	MaxSessions int
	// CommandsPerSecond limits each account, with a burst of one second's
	// worth. A command over the limit gets 2502 and is not processed.
	CommandsPerSecond float64
	// SilentLimits closes the connection with no reply in place of either
	// 2502. MaxSessions then counts all connections, before the greeting.
	SilentLimits bool
	// IdleTimeout closes a connection that sends nothing for that long.
	IdleTimeout time.Duration
	// Latency is a network round trip: each reply is delivered that long after
	// its command arrived, however many commands are in flight.
	Latency time.Duration
	// InboundDelay is how long a command takes to arrive. OutboundDelay is how long
	// its reply takes, and adds to Latency. Jitter is the most that each may take longer.
	InboundDelay, OutboundDelay, Jitter time.Duration
	// WholeSeconds cuts the greeting's date to the second.
	WholeSeconds bool
	// PurgeDecided forgets an application when it is allocated or rejected.
	PurgeDecided bool
	// Expiry says what becomes of a domain whose time is up.
	Expiry Expiry
	// MaxCheckNames refuses a larger check with 2306.
	MaxCheckNames int
}

// Settings returns the current settings.
func (r *Registry) Settings() Settings {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.settings
}

// SetSettings replaces the settings, for open sessions too.
func (r *Registry) SetSettings(settings Settings) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.settings = settings
	for _, a := range r.accounts {
		a.limiter = nil
	}
	for s := range r.sessions {
		s.restartIdleTimer()
	}
}

func (r *Registry) inboundDelay() time.Duration {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.withJitter(r.settings.InboundDelay)
}

func (r *Registry) withJitter(delay time.Duration) time.Duration {
	if r.settings.Jitter <= 0 {
		return delay
	}
	return delay + time.Duration(r.random.Int64N(int64(r.settings.Jitter)))
}
