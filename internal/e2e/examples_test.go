//go:build unix

package e2e

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/namelist"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
)

const examples = "../../examples"

// runElsewhere have a test that follows their guide or runs their scripts.
var runElsewhere = []string{"brand-owner", "registrar", "operator", "claims", "github-actions"}

// scenarios are applied. The other folders are fragments for the reference pages, and are validated.
var scenarios = map[string]func(*workspace){
	"quickstart":        files(1),
	"split":             files(4),
	"demo":              files(2),
	"dialects/rfc8334":  files(1),
	"dialects/draft-05": files(1),
	"dialects/draft-00": files(1),
	"dialects/ari":      files(1),
	"dialects/core":     files(1),
}

func files(applications int) func(*workspace) {
	return func(w *workspace) {
		w.succeeds("apply")
		w.keepsThePromise(applications)
		w.succeeds("plan", "-detailed-exitcode")
		w.succeeds("destroy")
		w.wantLedger(sandbox.Withdrawn, applications)
	}
}

func TestExamples(t *testing.T) {
	t.Parallel()
	folders := map[string]bool{}
	for name := range scenarios {
		folders[name] = true
	}
	err := fs.WalkDir(os.DirFS(examples), ".", func(name string, entry fs.DirEntry, err error) error {
		if slices.Contains(runElsewhere, name) {
			return fs.SkipDir
		}
		if err == nil && !entry.IsDir() {
			folders[filepath.Dir(name)] = true
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for folder := range folders {
		t.Run(folder, func(t *testing.T) {
			var config sandbox.Config
			if dialect, ok := strings.CutPrefix(folder, "dialects/"); ok {
				config.Dialect = sandbox.Dialect(dialect)
			}
			w := start(t, config)
			w.copyExample(folder)
			w.succeeds("init")
			if scenario := scenarios[folder]; scenario != nil {
				scenario(w)
			} else {
				w.succeeds("validate")
			}
		})
	}
}

// copyExample also adds the files that a user would have.
func (w *workspace) copyExample(folder string) {
	smd, err := w.TMCH.IssueSMD(clearinghouse.SMDRequest{Labels: []string{"acme", "acme-shop"}})
	w.must(err)
	w.must(w.TMCH.WriteFiles(w.dir))
	w.write("acme.smd", smd.File)
	w.write("names.csv", "acme.example\n")
	w.write("versions.tf", requiredProviders)

	entries, err := os.ReadDir(filepath.Join(examples, folder))
	w.must(err)
	for _, entry := range entries {
		content, err := os.ReadFile(filepath.Join(examples, folder, entry.Name()))
		w.must(err)
		w.write(entry.Name(), string(content))
		switch filepath.Ext(entry.Name()) {
		case ".tf":
			if bytes.Contains(content, []byte("required_providers")) {
				w.must(os.Remove(w.path("versions.tf")))
			}
		case ".csv", ".txt":
			_, err := namelist.Decode(string(content))
			w.must(err)
		case ".sh":
			w.checkImport(folder, string(content))
		default:
			w.t.Errorf("no check knows %s", entry.Name())
		}
	}
}

// checkImport holds an import.sh to the resource beside it, and its ID to the parser.
func (w *workspace) checkImport(folder, script string) {
	command := regexp.MustCompile(`(?m)^terraform import (\w+)\.(\w+) (\S+)$`).FindStringSubmatch(script)
	resource, err := os.ReadFile(filepath.Join(examples, folder, "resource.tf"))
	w.must(err)
	if command == nil || !bytes.Contains(resource, fmt.Appendf(nil, "resource %q %q", command[1], command[2])) {
		w.t.Fatalf("import.sh imports no resource of resource.tf:\n%s", script)
	}
	if kind, ok := map[string]launch.Kind{"epp_launch_application": launch.KindApplication, "epp_domain": launch.KindRegistration}[command[1]]; ok {
		_, err := filing.ParseImportID(kind, command[3])
		w.must(err)
	} else if !bytes.Contains(resource, []byte(strconv.Quote(command[3]))) {
		w.t.Errorf("resource.tf has no %s", command[3])
	}
}

func TestExamplesAreFormattedAndTheReadmeShowsOne(t *testing.T) {
	w := start(t, sandbox.Config{})
	dir, err := filepath.Abs(examples)
	w.must(err)
	w.succeeds("fmt", "-check", "-recursive", dir)
	quickstart, err := os.ReadFile(filepath.Join(examples, "quickstart", "main.tf"))
	w.must(err)
	readme, err := os.ReadFile("../../README.md")
	w.must(err)
	if !bytes.Contains(readme, quickstart) {
		t.Error("the README's configuration is not examples/quickstart/main.tf")
	}
}
