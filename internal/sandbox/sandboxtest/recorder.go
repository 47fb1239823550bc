package sandboxtest

import (
	"sync"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/reference"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// Recorder collects frames to validate against the published schemas. The
// zero Recorder is ready, is safe for concurrent use, and may be shared by
// many registries of one dialect, inside synctest bubbles too.
type Recorder struct {
	mu     sync.Mutex
	frames []sandbox.Frame
	seen   map[string]bool
}

// Record is a value for sandbox.Config.OnFrame. It keeps each distinct frame once.
func (r *Recorder) Record(frame sandbox.Frame) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.seen[string(frame.XML)] {
		return
	}
	if r.seen == nil {
		r.seen = map[string]bool{}
	}
	r.seen[string(frame.XML)] = true
	r.frames = append(r.frames, frame)
}

// Validate fails the test if a frame that is not OffSchema breaks the dialect's
// schemas. It does nothing without the reference folder. Call it outside any synctest bubble.
func (r *Recorder) Validate(t testing.TB, dialect sandbox.Dialect) {
	t.Helper()
	if !reference.Available() {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	var documents [][]byte
	for _, frame := range r.frames {
		if !frame.OffSchema {
			documents = append(documents, frame.XML)
		}
	}
	reference.Validate(t, reference.SchemaFor(string(dialect)), documents...)
}
