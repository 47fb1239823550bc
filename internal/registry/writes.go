package registry

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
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
	Wanted   Fields    `json:"wanted,omitempty"`
	At       time.Time `json:"at"`
	IsCreate bool      `json:"create,omitempty"`
	// IsPending is set where the reply was 1001. The rest matters only then.
	IsPending           bool   `json:"pending,omitempty"`
	ServerTransactionID string `json:"server_transaction_id,omitempty"`
	// Before has the fields that an update changes, as they were.
	Before      Fields `json:"before,omitempty"`
	HasAuthInfo bool   `json:"has_auth_info,omitempty"`
	// WasShown is set once the object has had a pending status.
	WasShown bool `json:"shown,omitempty"`
}

// isUnseen reports whether the write changes fields, and none of them has moved.
func (w Write) isUnseen(held Fields) bool {
	for field, before := range w.Before {
		if held[field] != before {
			return false
		}
	}
	return len(w.Before) > 0
}

// Variance is a field that the registry has stored otherwise than it was sent.
type Variance struct {
	Wanted string `json:"wanted"`
	Stored string `json:"stored"`
	// IsDoubted is set until it has come about twice, where it may as well be a rejection or someone else's change.
	IsDoubted bool `json:"doubted,omitempty"`
}

const (
	// After readBackWithin, a difference may as well be someone else's change.
	readBackWithin = 10 * time.Minute
	// After longestPending, a write that no status has shown is given up.
	longestPending = 7 * 24 * time.Hour
)

// Created returns the writes of an object that was just made, and whose statuses are yet to be sent.
func Created(wanted Fields, now time.Time) Writes {
	return Writes{Open: &Write{Wanted: wanted.without(fieldStatuses), At: now, IsCreate: true}}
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

func (s Shown) clientStatuses() []string {
	return eppclient.Object{Statuses: s.Statuses}.ClientStatuses()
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
	age := now.Sub(open.At)
	isAwaited := open.IsPending && !open.WasShown && open.isUnseen(shown.Fields) && age < longestPending
	switch {
	case !open.IsPending && age > readBackWithin:
		return nil
	case isAwaited, shown.hasPendingUpdate() && !open.IsCreate:
		open.IsPending, open.WasShown, w.Open = true, open.WasShown || shown.hasPendingUpdate(), &open
		return explainPending(shown.Subject, open)
	}
	var news problem.List
	for _, field := range w.differing(shown.Fields, open.Wanted) {
		if _, isChanged := open.Before[field]; isChanged || !open.IsPending {
			news.Add(w.noteVariance(field, open, shown)...)
		}
	}
	return news
}

// noteVariance doubts what follows a pending write, since days may have passed before this reading.
func (w *Writes) noteVariance(field Field, write Write, shown Shown) problem.List {
	variance := Variance{Wanted: write.Wanted[field], Stored: shown.Fields[field]}
	earlier, hasComeBefore := w.Variances[field]
	variance.IsDoubted = write.IsPending && (!hasComeBefore || earlier.Wanted != variance.Wanted)
	if w.Variances == nil {
		w.Variances = map[Field]Variance{}
	}
	w.Variances[field] = variance
	if variance.IsDoubted {
		return explainNotCarriedOut(shown.Subject, field, write)
	}
	return explainVariance(shown.Subject, field, variance)
}

// differing returns the fields that an update would have to send.
func (w Writes) differing(held, wanted Fields) []Field {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(wanted)), func(field Field) bool {
		return held[field] == wanted[field] || w.explains(field, held, wanted)
	})
}
