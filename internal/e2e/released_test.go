//go:build unix

package e2e

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// Each folder has a configuration with the state and the journal that one release wrote for it.
const released = "testdata/released"

func TestReleasedStatesAndJournalsOpenWhole(t *testing.T) {
	t.Parallel()
	releases, err := os.ReadDir(released)
	if err != nil || len(releases) == 0 {
		t.Fatal(err)
	}
	for _, release := range releases {
		t.Run(release.Name(), func(t *testing.T) {
			w := start(t, sandbox.Config{})
			w.must(os.CopyFS(w.dir, os.DirFS(filepath.Join(released, release.Name()))))
			state := w.read("state.json")
			w.write("terraform.tfstate", state)
			w.succeeds("init")
			written := w.checkJournal("journal")

			// The registry that made these is gone, and with no refresh none is asked.
			w.succeeds("plan", "-refresh=false", "-detailed-exitcode")
			w.checkJournal("journal")

			// A new journal is filled from private state alone, so it shows what was read from there.
			w.succeeds("plan", "-refresh=false", "-detailed-exitcode", "-var", "journal_dir=rebuilt")
			rebuilt := w.checkJournal("rebuilt")
			for id, entry := range written {
				// Only the journal knows which run made a filing, which workspaces were handed it, and what their plans did.
				ofTheJournal := cmpopts.IgnoreFields(journal.Entry{}, "Run", "Recipients")
				if diff := cmp.Diff(entry, rebuilt[id], ofTheJournal); entry.Held && strings.Contains(state, entry.Name) && diff != "" {
					t.Errorf("%s from private state (-want +got):\n%s", entry.Name, diff)
				}
			}
			w.checkPrivateStates(t, state)
		})
	}
}

// sameJSON fails if value, written anew, has lost or changed anything of the original.
func sameJSON[T any](t testing.TB, original []byte, value T) {
	t.Helper()
	var before, after map[string]any
	again, err := json.Marshal(value)
	if err := errors.Join(err, json.Unmarshal(original, &before), json.Unmarshal(again, &after)); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(before, after); diff != "" {
		t.Errorf("not read whole (-stored +read):\n%s", diff)
	}
}

// checkJournal holds what the journal package reads against the last line of each entry in the file.
func (w *workspace) checkJournal(dir string) map[string]journal.Entry {
	opened := journal.New(w.path(dir), "127.0.0.1:17700", "acme")
	content, err := os.ReadFile(journal.Path(w.path(dir), "127.0.0.1:17700", "acme"))
	w.must(err)
	entries := map[string]journal.Entry{}
	for _, line := range slices.Backward(strings.Split(strings.TrimSpace(string(content)), "\n")[1:]) {
		var key struct{ ID, Name string }
		_, record, _ := strings.Cut(line, " ")
		w.must(json.Unmarshal([]byte(record), &key))
		if _, superseded := entries[key.ID]; superseded {
			continue
		}
		byName, err := opened.Entries(key.Name)
		w.must(err)
		for _, entry := range byName[key.Name] {
			if entry.ID == key.ID {
				entries[entry.ID] = entry
			}
		}
		sameJSON(w.t, []byte(record), entries[key.ID])
	}
	return entries
}

// checkPrivateState reads each of one resource's keys into the type that the provider uses for it.
func checkPrivateState(t *testing.T, resourceType string, private map[string][]byte) {
	for key, stored := range private {
		switch {
		case key == "record" && resourceType == "epp_launch_portfolio":
			checkReadWhole[portfolio.Holdings](t, stored)
		case key == "record":
			checkReadWhole[filing.Filing](t, stored)
		case key == "past":
			checkReadWhole[portfolio.PastFilings](t, stored)
		case key == "writes":
			checkReadWhole[registry.Writes](t, stored)
		default:
			t.Errorf("%s has the private key %q, which this test does not read", resourceType, key)
		}
	}
}

func checkReadWhole[T any](t *testing.T, stored []byte) {
	t.Helper()
	var envelope struct {
		Format int `json:"format"`
		Value  T   `json:"value"`
	}
	if err := json.Unmarshal(stored, &envelope); err != nil {
		t.Fatal(err)
	}
	sameJSON(t, stored, envelope)
}

func (w *workspace) checkPrivateStates(t *testing.T, stateJSON string) {
	var state struct {
		Resources []struct {
			Type      string
			Instances []struct{ Private []byte }
		}
	}
	w.must(json.Unmarshal([]byte(stateJSON), &state))
	for _, resource := range state.Resources {
		for _, instance := range resource.Instances {
			if instance.Private == nil {
				continue
			}
			var private map[string][]byte
			w.must(json.Unmarshal(instance.Private, &private))
			checkPrivateState(t, resource.Type, private)
		}
	}
}
