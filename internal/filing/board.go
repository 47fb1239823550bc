package filing

import (
	"encoding/json"

	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// Aliases tell each other their plans on the command's board. The journal would not do: a
// provider block that is unknown at plan may have none, and two aliases need not have the same.

// note is what a process posts at one time.
type note struct {
	Intents  []lifecycle.Intent
	Glimpses []Glimpse
	// Orders are about to be planned. One with no name stands for a resource's unknown names.
	Orders   []lifecycle.Identity
	Accounts []lifecycle.Account
	// Journal is empty where the process has none.
	Journal string
}

// exchange posts a note, and hears those of the other processes. The caller holds p.mu.
func (p *Planner) exchange(own note) error {
	own.Accounts, own.Journal = p.accounts, p.journalPlace()
	if p.command.SavesPlan {
		p.overheard.hear(own)
	}
	if p.board == nil {
		return nil
	}
	text, err := json.Marshal(own)
	if err != nil {
		return err
	}
	posted, err := p.board.Exchange(text)
	if err != nil {
		return err
	}
	for _, each := range posted {
		var heard note
		if err := json.Unmarshal(each.Text, &heard); err != nil {
			return err
		}
		for _, intent := range heard.Intents {
			intent.Process = each.Author
			p.intents.Hear(intent)
		}
		if lifecycle.MayShareAccount(p.accounts, heard.Accounts) {
			p.overheard.hear(heard)
		}
	}
	return nil
}

func (p *Planner) journalPlace() string {
	if p.recorder == nil {
		return ""
	}
	return p.recorder.journal.Place()
}
