package registry

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// A write is done when it reads back. This file is how domains, applications, contacts and hosts all find out.

// Field is an argument that an update can change, by its name in the configuration.
type Field string

// Fields has a text for each field, which is the same for values that mean the same.
// Where it says what is wanted, a field that is not managed has no entry.
type Fields map[Field]string

const fieldStatuses Field = "client_statuses"

// setText is the text of a list whose order does not matter.
func setText[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	slices.Sort(texts)
	return strings.Join(slices.Compact(texts), ", ")
}

// putSet leaves out a nil list, which is not managed.
func putSet[T any](fields Fields, field Field, items []T, text func(T) string) {
	if items != nil {
		fields[field] = setText(items, text)
	}
}

func asIs(text string) string { return text }

// digest is the same whether an empty field has an entry or not.
func (f Fields) digest() string {
	hash := sha256.New()
	for _, field := range slices.Sorted(maps.Keys(f)) {
		if f[field] != "" {
			fmt.Fprintf(hash, "%s=%q\n", field, f[field])
		}
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}

// Writes is what is kept of an object's writes from one run to the next. Its methods never change its maps.
// Its JSON form is kept in Terraform's private state: add fields, and never rename one.
type Writes struct {
	// Open is the last write, until a reading shows what came of it.
	Open *Write `json:"open,omitempty"`
	// Variances hold for as long as the registry shows what it stored then.
	Variances map[Field]Variance `json:"variances,omitempty"`
	// OwesLock is set while a clientUpdateProhibited that was taken off for an update is not back on.
	OwesLock bool `json:"owes_lock,omitempty"`
}

// Write is a create or an update that the registry has accepted.
type Write struct {
	Wanted Fields    `json:"wanted,omitempty"`
	At     time.Time `json:"at"`
	// IsPending is set where the reply was 1001. The rest matters only then.
	IsPending           bool   `json:"pending,omitempty"`
	ServerTransactionID string `json:"server_transaction_id,omitempty"`
	// Before is a digest of the object's fields at the time.
	Before string `json:"before,omitempty"`
	// WasShown is set once the object has had a pending status.
	WasShown bool `json:"shown,omitempty"`
}

// Variance is a field that the registry has stored otherwise than it was sent.
type Variance struct {
	Wanted string `json:"wanted"`
	Stored string `json:"stored"`
}

const (
	// After readBackWithin, a difference may as well be someone else's change.
	readBackWithin = 10 * time.Minute
	// After longestPending, a write that no status has shown is given up.
	longestPending = 7 * 24 * time.Hour
)

// Created returns the writes of an object that was just made, and whose statuses are yet to be sent.
func Created(wanted Fields, now time.Time) Writes {
	return Writes{Open: &Write{Wanted: wanted.without(fieldStatuses), At: now}}
}

func (f Fields) without(field Field) Fields {
	rest := maps.Clone(f)
	delete(rest, field)
	return rest
}

// IsPending reports whether the registry has yet to carry a write out.
func (w Writes) IsPending() bool { return w.Open != nil && w.Open.IsPending }

// explains reports whether a field differs only as it did after it was last sent.
func (w Writes) explains(field Field, held, wanted Fields) bool {
	variance, ok := w.Variances[field]
	text, isManaged := wanted[field]
	return ok && isManaged && variance == Variance{Wanted: text, Stored: held[field]}
}

// WantsLockBack reports whether an update is due for the lock alone. statuses are the configured ones, or nil.
func (w Writes) WantsLockBack(statuses []string) bool {
	return w.OwesLock && (statuses == nil || slices.Contains(statuses, updateLock))
}

// Shown is an object as a reading shows it.
type Shown struct {
	// Subject names it in a sentence.
	Subject  string
	Fields   Fields
	Statuses []string
}

func (s Shown) hasPendingUpdate() bool { return slices.Contains(s.Statuses, "pendingUpdate") }

// Review brings the writes up to date with a reading, and returns what the user has not heard yet.
func (w Writes) Review(shown Shown, now time.Time) (Writes, problem.List) {
	w.Variances = maps.Clone(w.Variances)
	maps.DeleteFunc(w.Variances, func(field Field, variance Variance) bool { return variance.Stored != shown.Fields[field] })
	var news problem.List
	if w.Open != nil {
		news = w.reviewOpen(*w.Open, shown, now)
	}
	if !w.IsPending() && slices.Contains(shown.Statuses, updateLock) {
		w.OwesLock = false
	}
	return w, news
}

func (w *Writes) reviewOpen(open Write, shown Shown, now time.Time) problem.List {
	w.Open = nil
	isUnchanged, age := open.Before == shown.Fields.digest(), now.Sub(open.At)
	differing := w.differing(shown.Fields, open.Wanted)
	switch {
	case !open.IsPending && age > readBackWithin:
		return nil
	case shown.hasPendingUpdate() && open.Before != "":
		open.IsPending, open.WasShown, w.Open = true, true, &open
		return explainPending(shown.Subject, open)
	case open.IsPending && isUnchanged && len(differing) == 0 && !w.OwesLock:
		// It changed only what no reading shows.
		return nil
	case open.IsPending && isUnchanged && !open.WasShown && age < longestPending:
		w.Open = &open
		return explainPending(shown.Subject, open)
	case open.IsPending && isUnchanged:
		return explainNotCarriedOut(shown.Subject, open)
	}
	var news problem.List
	for _, field := range differing {
		variance := Variance{Wanted: open.Wanted[field], Stored: shown.Fields[field]}
		if w.Variances == nil {
			w.Variances = map[Field]Variance{}
		}
		w.Variances[field] = variance
		news.Add(explainVariance(shown.Subject, field, variance)...)
	}
	return news
}

// differing returns the fields that an update would have to send.
func (w Writes) differing(held, wanted Fields) []Field {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(wanted)), func(field Field) bool {
		return held[field] == wanted[field] || w.explains(field, held, wanted)
	})
}
