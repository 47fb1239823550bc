package filing

import (
	"errors"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// journalsOf returns the account's journal at an endpoint, and then the folder's if that is another.
func (e *Engine) journalsOf(endpoint string) []*journal.Journal {
	inFolder := journal.New(e.config.JournalDir, endpoint, e.loginID())
	if e.config.JournalDatabase == nil {
		return []*journal.Journal{inFolder}
	}
	return []*journal.Journal{e.config.JournalDatabase.Open(endpoint, e.loginID()), inFolder}
}

func (e *Engine) copyPreviousJournals() error {
	previous := e.journalsOf(e.config.Registry.Client.Endpoint)[1:]
	for _, endpoint := range e.config.PreviousEndpoints {
		previous = append(previous, e.journalsOf(endpoint)...)
	}
	for _, other := range previous {
		err := e.journal.CopyFrom(other)
		if other.Close(); err != nil {
			return err
		}
	}
	return nil
}

func (e *Engine) entries(name string) ([]journal.Entry, error) {
	// If they only cannot be written, checkClaims stops every create.
	if err := e.takeOverJournals(); errors.Is(err, journal.ErrUnreadable) {
		return nil, err
	}
	entries, err := e.journal.Entries(name)
	return entries[name], err
}

func (e *Engine) allEntries() (map[string][]journal.Entry, error) {
	if err := e.takeOverJournals(); errors.Is(err, journal.ErrUnreadable) {
		return nil, err
	}
	return e.journal.All()
}

// entriesIfAvailable lets a reading do without a database that is down, as on a machine with no journal.
func (e *Engine) entriesIfAvailable(name string) ([]journal.Entry, error) {
	entries, err := e.entries(name)
	if errors.Is(err, journal.ErrUnavailable) {
		return nil, nil
	}
	return entries, err
}

func (e *Engine) checkClaims() problem.List {
	err := e.takeOverJournals()
	if err == nil {
		err = e.journal.CheckClaims()
	}
	if err != nil {
		return problem.List{problem.New("", "Cannot write the journal", "Nothing is filed, because %v.", err).WithSeverity(problem.Fatal)}
	}
	return nil
}

// checkTakeOver is for a saved plan, whose apply may be where there is no earlier journal left to copy.
func (e *Engine) checkTakeOver() problem.List {
	if err := e.takeOverJournals(); err != nil {
		return problem.List{problem.New("", "Cannot write the journal", "The plan is refused, because it would miss the entries of an earlier journal, which cannot be copied: %v. "+
			"Run one plan here that may write the journal.", err).WithSeverity(problem.Fatal)}
	}
	return nil
}

// checkGuards says why nothing may be withdrawn or deleted: the journal may lack the marks by which other
// plans stop that. A folder that cannot be written passes, as it does on a machine that has none.
func (e *Engine) checkGuards() error {
	err := e.takeOverJournals()
	if err == nil && e.config.JournalDatabase != nil {
		err = e.journal.CheckClaims()
	}
	if err != nil {
		return problem.New("", "Cannot write the journal", "Nothing is withdrawn or deleted, because %v.", err).WithSeverity(problem.Fatal)
	}
	return nil
}
