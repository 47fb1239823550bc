//go:build unix

package e2e

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
)

// block is a fenced block of a page, with the paragraph before it.
type block struct{ lead, language, text string }

var (
	fenced  = regexp.MustCompile("(?s)([^\n]*)\n\n```(\\w+)\n(.*?)```")
	savedAs = regexp.MustCompile("Save this as `(.+)`:$")
	link    = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
)

func readPage(t *testing.T, path string) string {
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

func blocksOf(page string) []block {
	var blocks []block
	for _, parts := range fenced.FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, block{parts[1], parts[2], parts[3]})
	}
	return blocks
}

var builtSandbox = sync.OnceValues(func() (string, error) {
	dir := filepath.Join(scratch, "bin")
	if output, err := exec.Command("go", "build", "-trimpath", "-o", dir+"/", "../../cmd/epp-sandbox").CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, output)
	}
	return dir, nil
})

// stepMark starts the output of each shell block.
const stepMark = "=== step"

// scriptOf does what a reader does: it saves each file, and types each shell block into one terminal.
func scriptOf(blocks []block) string {
	script := "set -eo pipefail\n" + `trap 'for env in */env .*/env; do epp-sandbox stop --dir "${env%/env}" 2>/dev/null || true; done' EXIT` + "\n"
	for _, b := range blocks {
		if name := savedAs.FindStringSubmatch(b.lead); name != nil {
			script += "cat > " + name[1] + " <<'END OF FILE'\n" + b.text + "END OF FILE\n"
		} else if b.language == "shell" {
			script += "echo '" + stepMark + "'\n" + b.text
		}
	}
	return script
}

// wantLines takes "..." for any text, and any run of spaces for another.
func wantLines(t *testing.T, output, shown string) {
	t.Helper()
	output = strings.Join(strings.Fields(output), " ")
	for line := range strings.Lines(shown) {
		pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.Join(strings.Fields(line), " ")), `\.\.\.`, ".*")
		if !regexp.MustCompile(pattern).MatchString(output) {
			t.Errorf("the page shows %q, and the output is:\n%s", line, output)
		}
	}
}

// follow returns all that the reader saw.
func follow(t *testing.T, blocks []block) string {
	plugins, err := builtProvider()
	programs, sandboxErr := builtSandbox()
	if err := errors.Join(err, sandboxErr); err != nil {
		t.Fatal(err)
	}
	terminal := exec.CommandContext(t.Context(), "bash", "-c", scriptOf(blocks))
	terminal.Dir = t.TempDir()
	terminal.Env = slices.Concat(cleanEnvironment(), cheapProcesses, []string{
		"PATH=" + programs + string(os.PathListSeparator) + os.Getenv("PATH"), "TF_CLI_CONFIG_FILE=" + os.DevNull, "TF_CLI_ARGS_init=-plugin-dir=" + plugins,
		// The reader answers yes, and has had another sandbox in this terminal before.
		"TF_CLI_ARGS_apply=-auto-approve", "TF_CLI_ARGS_destroy=-auto-approve", "EPP_SANDBOX_DIR=" + filepath.Join(terminal.Dir, "elsewhere"),
	})
	output, err := terminal.CombinedOutput()
	steps := strings.Split(string(output), stepMark)
	if err != nil {
		t.Fatalf("step %d: %v\n%s", len(steps)-1, err, steps[len(steps)-1])
	}
	step := 0
	for _, b := range blocks {
		switch {
		case b.language == "shell":
			step++
		case strings.HasSuffix(b.lead, "shows:"):
			wantLines(t, steps[step], b.text)
		}
	}
	return string(output)
}

func TestGuidesCanBeFollowed(t *testing.T) {
	t.Parallel()
	guides, _ := filepath.Glob("../../docs/guides/*.md")
	for _, guide := range guides {
		page := readPage(t, guide)
		if !strings.Contains(page, "```shell") {
			continue
		}
		t.Run(filepath.Base(guide), func(t *testing.T) {
			t.Parallel()
			blocks := blocksOf(page)
			if typed := strings.Count(scriptOf(blocks), stepMark); typed != strings.Count(page, "```shell") {
				t.Fatalf("only %d shell blocks were found", typed)
			}
			output := follow(t, blocks)
			for _, b := range blocksOf(readPage(t, "../../README.md")) {
				if b.language == "text" && filepath.Base(guide) == "brand-owner.md" {
					wantLines(t, output, b.text)
				}
			}
		})
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*/*.md")
	top, _ := filepath.Glob("../../docs/*.md")
	notInAnchor := regexp.MustCompile(`[^\w -]`)
	for _, page := range slices.Concat(pages, top, []string{"../../README.md"}) {
		for _, parts := range link.FindAllStringSubmatch(readPage(t, page), -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(parts[1], filepath.Base(page)))
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor := parts[2]; anchor != "" && !strings.HasPrefix(anchor, "nested") {
				isHeading := func(line string) bool {
					title := strings.TrimSpace(notInAnchor.ReplaceAllString(strings.ToLower(line), ""))
					return strings.HasPrefix(line, "#") && strings.ReplaceAll(title, " ", "-") == anchor
				}
				if !slices.ContainsFunc(strings.Split(readPage(t, target), "\n"), isHeading) {
					t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
				}
			}
		}
	}
}
