package eppclient

import (
	"sync"
	"time"
)

// A sample older than this gives way to any new one, since clocks drift.
const clockSampleLife = 10 * time.Second

// registryClock follows the svDate of greetings. A greeting is stamped before it
// arrives, so this clock can be behind the registry's and never ahead of it.
type registryClock struct {
	mu         sync.Mutex
	serverTime time.Time
	receivedAt time.Time
}

func (c *registryClock) observe(serverTime, receivedAt time.Time) {
	if serverTime.IsZero() {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if serverTime.Equal(c.serverTime) {
		// A date that stands still would set the clock back, again and again.
		return
	}
	age := receivedAt.Sub(c.receivedAt)
	if c.serverTime.IsZero() || age > clockSampleLife || serverTime.After(c.serverTime.Add(age)) {
		c.serverTime, c.receivedAt = serverTime, receivedAt
	}
}

// now falls back on this machine's clock until a greeting has given a date.
func (c *registryClock) now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.serverTime.IsZero() {
		return time.Now().UTC()
	}
	return c.serverTime.Add(time.Since(c.receivedAt))
}
