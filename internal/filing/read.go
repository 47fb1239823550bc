package filing

import (
	"context"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// reading is a filing as the registry's answers leave it.
type reading struct {
	Filing
	grounds lifecycle.Grounds
	detail  string
	// was is the state that the caller had it in.
	was lifecycle.State
	// recalled is the filing with what the journal knew, and nothing of this reading.
	recalled Filing
	// asker and word are the settings that it was read with.
	asker witness
	word  string

	// hasOtherHolder is set for an import of a filing that another state may hold.
	hasOtherHolder bool

	application launch.Application
	problems    problem.List
	// newsOfWrites is the part of problems that says what came of earlier writes.
	newsOfWrites problem.List
}

func asStored(f Filing) reading {
	return reading{Filing: f, grounds: lifecycle.Stored, was: f.State, recalled: f}
}

func (r reading) verdict() lifecycle.Verdict {
	return lifecycle.Verdict{Filing: r.Filing.Filing, Grounds: r.grounds, Detail: r.detail}
}

// readOptions are for the readings that are no routine.
type readOptions struct {
	// readBack follows at once on a create that the registry accepted.
	readBack         bool
	createWasPending bool
	includeMarks     bool
}

// read brings a filing up to date. It fails only in an outage or with an
// unreadable journal, and then returns the filing as it was.
func (e *Engine) read(ctx context.Context, f Filing, options readOptions) (reading, error) {
	e.memory.dropGlimpse(f)
	entries, err := e.entriesIfAvailable(f.Name)
	if err != nil {
		return asStored(f), err
	}
	r := reading{recalled: e.recall(f, entries, options), was: f.State, asker: e.witness()}
	r.Filing, r.word = r.recalled, e.config.ResolvedFilings[r.recalled.ID]
	known := e.caseOf(r.Filing, entries, options)
	o := &observer{
		account: e.Account, name: f.Name, dialect: r.Dialect, includeMarks: options.includeMarks, lacksID: r.ApplicationID == "",
		observed: lifecycle.Observations{}, replies: map[lifecycle.Question]reply{},
	}
	verdict, question := lifecycle.Read(known, o.observed)
	for question != nil {
		if err := o.observe(ctx, *question); err != nil {
			return asStored(f), err
		}
		verdict, question = lifecycle.Read(known, o.observed)
	}
	e.takeVerdict(ctx, &r, verdict, o)
	if f.SeenBy == "" {
		e.finishImport(&r, entries)
	}
	return r, nil
}

// recall takes from the journal what the state does not know: what an earlier
// plan found and could not save, or the history of an imported application.
func (e *Engine) recall(f Filing, entries []journal.Entry, options readOptions) Filing {
	f.Filing = f.WithProofOf(statusOf(f.RegistryStatuses))
	if f.SeenBy == "" {
		i := slices.IndexFunc(entries, func(entry journal.Entry) bool {
			return f.ApplicationID != "" && entry.ApplicationID == f.ApplicationID
		})
		if i >= 0 {
			f = f.withHistory(e.fromEntry(entries[i]))
		}
		if options.includeMarks {
			// The marks are on the application, and not on its domain.
			f.Domain = nil
		}
		return f
	}
	if entry, ok := findEntry(entries, f.ID); ok {
		f.Filing = f.Merge(e.fromEntry(entry).Filing)
		if f.FeeAmount == "" {
			f.FeeAmount, f.FeeCurrency, f.FeeIsPartial = entry.FeeAmount, entry.FeeCurrency, entry.FeeIsPartial
		}
		f.Renewals = mergeRenewals(f.Renewals, entry.Renewals)
	}
	return f
}

// withHistory returns an imported filing under the ID, and with the facts, that the journal has for it.
func (f Filing) withHistory(known Filing) Filing {
	known.Kind, known.Imported = f.Kind, f.Imported
	return known
}

func (e *Engine) caseOf(f Filing, entries []journal.Entry, options readOptions) lifecycle.Case {
	known := lifecycle.Case{
		Filing:      f.Filing,
		Word:        e.config.ResolvedFilings[f.ID],
		LoginID:     e.loginID(),
		SponsorID:   e.config.Registry.SponsorID,
		SendingTime: e.config.Registry.Client.CommandTimeout,
	}
	if f.SeenBy.loginID() != e.loginID() {
		known.Filing.Sponsor = ""
	}
	known.LearnedSponsors = e.memory.learnSponsor(known.Filing.Sponsor)
	switch {
	case f.SeenBy == "":
		known.Occasion = lifecycle.FirstSight
	case !e.isOwnWitness(f.SeenBy):
		known.Occasion = lifecycle.Elsewhere
	case options.readBack:
		known.Occasion, known.CreateWasPending = lifecycle.ReadBack, options.createWasPending
	}
	for _, entry := range entries {
		if entry.ID != f.ID && !lifecycle.IsWordOfEnd(e.config.ResolvedFilings[entry.ID]) {
			known.Others = append(known.Others, e.fromEntry(entry).Filing)
		}
	}
	return known
}

// takeVerdict adds to the verdict what the user is shown: the data and the words of the replies that it rests on.
func (e *Engine) takeVerdict(ctx context.Context, r *reading, verdict lifecycle.Verdict, o *observer) {
	r.grounds, r.detail, r.problems = verdict.Grounds, verdict.Detail, o.problems
	shown, isShown := o.replies[verdict.DataFrom]
	said, isSaid := o.replies[verdict.StatusFrom]
	if !isShown && !isSaid && !e.isOwnWitness(r.SeenBy) {
		// What others are told of the filing is no news of it.
		return
	}
	r.Filing.Filing, r.Dialect, r.SeenBy = verdict.Filing, o.dialect, e.witness()
	e.memory.learnSponsor(r.Sponsor)
	if isShown {
		r.Seen = newSeen(shown.domain)
		if r.grounds == lifecycle.DomainIsOurs {
			r.Renewals = settleRenewals(r.Renewals, r.Seen.ExpiresAt)
		}
		// The reply has just come, so the greeting is at hand.
		r.Seen.HasRedemption, _ = e.Account.HasRedemption(ctx)
		if refusal := e.Account.Refusal(eppclient.SecDNS.URI); refusal != nil {
			r.Seen.DSError = refusal.Error()
		}
		r.reviewWrites(e.Account.Client.Now())
	}

	if verdict.StatusFrom.Topic == lifecycle.AboutMessages {
		said, isSaid = o.messages[verdict.Message], true
	}
	switch {
	case isSaid:
		r.application, r.RegistryStatuses = said.application, said.application.Statuses
	case r.State != lifecycle.Missing && statusOf(r.RegistryStatuses) != r.Status():
		r.RegistryStatuses = nil
	}
}

func (r *reading) reviewWrites(now time.Time) {
	if !r.State.TakesUpdates() {
		return
	}
	r.Writes, r.newsOfWrites = r.Writes.Review(registry.Shown{Subject: r.Name, Fields: r.Seen.Fields(), Statuses: r.Seen.Statuses}, now)
	r.problems.Add(r.newsOfWrites...)
}

// finishImport gives an imported domain its history, now that its ROID is known, and makes the importer its holder.
func (e *Engine) finishImport(r *reading, entries []journal.Entry) {
	r.grounds, r.detail = lifecycle.AfterImport(r.verdict())
	if r.grounds.IsFailure() {
		return
	}
	r.TakenAt = takeOverTime(entries)
	r.hasOtherHolder = slices.ContainsFunc(entriesOf(r.Filing, entries), journal.Entry.Live)
	if r.ApplicationID != "" || r.ClientTransactionID() != "" {
		return
	}
	for _, entry := range entries {
		if entry.State == journal.Filed && entry.Registered && !entry.Rejected && entry.ROID == r.Domain.ROID {
			known := r.withHistory(e.fromEntry(entry))
			known.State, known.Seen, known.TakenAt, known.Absence = r.State, r.Seen, r.TakenAt, nil
			r.Filing = known
			return
		}
	}
}

// takeOverTime is later than every earlier one, even where the clocks of two machines differ.
func takeOverTime(entries []journal.Entry) time.Time {
	now := time.Now().UTC().Truncate(time.Millisecond)
	for _, entry := range entries {
		if !now.After(entry.TakenAt) {
			now = entry.TakenAt.Add(time.Millisecond)
		}
	}
	return now
}
