package sandbox

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// FaultKind is a way for a command to go wrong.
type FaultKind string

// These faults leave the command unprocessed.
const (
	HangUpBefore   FaultKind = "hang-up-before"
	Fail2400Before FaultKind = "2400-before"
	Fail2500Before FaultKind = "2500-before" // then hangs up
	Fail2502       FaultKind = "2502"        // then hangs up
	Refuse         FaultKind = "refuse"      // answers Fault.Code
)

// These faults strike after the command was processed.
const (
	HangUpAfter   FaultKind = "hang-up-after"
	HalfFrame     FaultKind = "half-frame" // then hangs up
	NoReply       FaultKind = "no-reply"   // the connection still takes commands, and never answers again
	LateReply     FaultKind = "late-reply" // by Fault.Delay; later replies wait behind it
	Fail2400After FaultKind = "2400-after"
	Fail2500After FaultKind = "2500-after" // then hangs up
	NoID          FaultKind = "no-id"      // a domain create answers 1000 without the application's ID
)

// FaultKinds lists every kind.
var FaultKinds = []FaultKind{
	HangUpBefore, Fail2400Before, Fail2500Before, Fail2502, Refuse,
	HangUpAfter, HalfFrame, NoReply, LateReply, Fail2400After, Fail2500After, NoID,
}

// LaunchFilter chooses commands by whether they carry the dialect's launch
// extension. In ARI, either of its two counts.
type LaunchFilter string

// The values of Fault.Launch.
const (
	WithLaunch    LaunchFilter = "with"
	WithoutLaunch LaunchFilter = "without"
)

// Always is the Count of a fault that lasts until ClearFaults.
const Always = -1

// Fault makes matching commands go wrong.
type Fault struct {
	Kind   FaultKind
	Verb   Verb         // empty matches all but hello, login and logout
	Object Object       // empty matches all
	Name   string       // empty matches all; a check matches if it holds the name
	Launch LaunchFilter // empty matches all
	Skip   int          // matching commands to let through first
	Count  int          // matching commands to strike; 0 means 1

	Code   int           // for Refuse
	Reason string        // for Refuse; optional
	Delay  time.Duration // for LateReply
}

// AddFault arms a fault. A command meets at most one: the first added that is due.
func (r *Registry) AddFault(fault Fault) error {
	if fault.Kind == NoID {
		fault.Verb, fault.Object = Create, DomainObject
	}
	fault.Count = cmp.Or(fault.Count, 1)
	switch {
	case !slices.Contains(FaultKinds, fault.Kind):
		return fmt.Errorf("there is no fault %q: use one of %v", fault.Kind, FaultKinds)
	case fault.Verb != "" && !slices.Contains(Verbs, fault.Verb):
		return fmt.Errorf("there is no command %q: use one of %v", fault.Verb, Verbs)
	case fault.Object != "" && objectNamespaces[fault.Object].URI == "":
		return fmt.Errorf("there is no object kind %q: use domain, contact or host", fault.Object)
	case fault.Launch != "" && fault.Launch != WithLaunch && fault.Launch != WithoutLaunch:
		return fmt.Errorf("there is no launch filter %q: use with or without", fault.Launch)
	case fault.Kind == Refuse && !wire.IsRefusal(fault.Code):
		return fmt.Errorf("a refusal needs one of RFC 5730's error codes, which %d is not", fault.Code)
	case fault.Kind == LateReply && fault.Delay <= 0:
		return fmt.Errorf("the fault %s needs a delay", fault.Kind)
	case fault.Skip < 0 || fault.Count < Always:
		return fmt.Errorf("the fault %s cannot skip or strike a negative number of commands", fault.Kind)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.faults = append(r.faults, &fault)
	return nil
}

// Faults returns the faults that are still armed, with what is left of Skip and Count.
func (r *Registry) Faults() []Fault {
	r.mu.Lock()
	defer r.mu.Unlock()
	faults := make([]Fault, len(r.faults))
	for i, fault := range r.faults {
		faults[i] = *fault
	}
	return faults
}

// ClearFaults disarms every fault.
func (r *Registry) ClearFaults() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.faults = nil
}

func (f *Fault) matches(c *command) bool {
	isName := func(name string) bool { return strings.EqualFold(name, f.Name) }
	return (f.Verb == c.Verb || f.Verb == "" && c.Verb != Hello && c.Verb != Login && c.Verb != Logout) &&
		(f.Object == "" || f.Object == c.Object) &&
		(f.Name == "" || isName(c.Name) || slices.ContainsFunc(c.Names, isName))
}

func (f LaunchFilter) matches(d *dialect, c *command) bool {
	return f == "" || (f == WithLaunch) == d.extends(c)
}

// takeFault returns the fault that strikes c, or the zero Fault.
func (r *Registry) takeFault(c *command) Fault {
	var struck Fault
	for _, fault := range r.faults {
		switch {
		case !fault.matches(c):
		case !fault.Launch.matches(r.dialect, c):
		case fault.Skip > 0:
			fault.Skip--
		case struck.Kind == "":
			struck = *fault
			if fault.Count != Always {
				fault.Count--
			}
		}
	}
	r.faults = slices.DeleteFunc(r.faults, func(f *Fault) bool { return f.Count == 0 })
	return struck
}

func (f Fault) preventsProcessing() bool {
	return slices.Contains([]FaultKind{HangUpBefore, Fail2400Before, Fail2500Before, Fail2502, Refuse}, f.Kind)
}

// distort returns the reply that the fault puts in place of the true one.
func (f Fault) distort(reply wire.Reply) wire.Reply {
	code := map[FaultKind]int{
		Fail2400Before: wire.Failed, Fail2400After: wire.Failed,
		Fail2500Before: wire.FailedClosing, Fail2500After: wire.FailedClosing,
		Fail2502: wire.SessionLimit, Refuse: f.Code,
	}[f.Kind]
	if code == 0 {
		return reply
	}
	return wire.Reply{Code: code, Reason: f.Reason}
}
