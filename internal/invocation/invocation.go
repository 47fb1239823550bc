// Package invocation reads how Terraform was started, which the plugin protocol does not
// tell, and lets the provider processes of one command leave notes for each other.
package invocation

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// targetingOptions make a run leave resources out. All but the first are OpenTofu's.
var targetingOptions = []string{"target", "target-file", "exclude", "exclude-file"}

// fileOptions are those of an apply whose value is a file.
var fileOptions = []string{"var-file", "state", "state-out", "backup", "target-file", "exclude-file"}

// Invocation is one Terraform command.
type Invocation struct {
	// Folder is the same in all the provider processes of a plan or an apply, and holds their Board.
	// It is empty where Terraform did not start this process, and for a destroy, which keeps nothing.
	Folder string
	// IsTargeted is set where the command leaves resources out.
	IsTargeted bool
	// IsApply is set where new processes plan each change a second time, just before they make it.
	IsApply bool
	// IsDestroy is set where the command keeps nothing, whatever it plans first.
	IsDestroy bool
	// SavesPlan is set for a plan that another command may apply, on any machine. AppliesSavedPlan is set for that other.
	SavesPlan        bool
	AppliesSavedPlan bool
}

// ID is the same in all the provider processes of a command that has a Folder.
func (i Invocation) ID() string { return filepath.Base(i.Folder) }

// Current returns the command that started this process.
func Current() Invocation {
	parent := os.Getppid()
	// If it cannot be read, the environment is all there is to go by.
	commandLine, _ := commandLineOf(parent)
	return from(folderOf(usersFolder(), parent), commandLine, os.Getenv)
}

func from(folder string, commandLine []string, getenv func(string) string) Invocation {
	subcommand, arguments := subcommandOf(commandLine)
	forEveryCommand := strings.Fields(getenv("TF_CLI_ARGS"))
	forThisCommand := strings.Fields(getenv("TF_CLI_ARGS_" + subcommand))

	found := Invocation{IsApply: subcommand == "apply", IsDestroy: subcommand == "destroy"}
	all := slices.Concat(forEveryCommand, forThisCommand, arguments)
	hasOut := false
	for _, argument := range all {
		name, value := optionOf(argument)
		found.IsTargeted = found.IsTargeted || slices.Contains(targetingOptions, name)
		hasOut = hasOut || name == "out"
		if name == "destroy" {
			found.IsDestroy = !slices.Contains([]string{"0", "f", "false"}, strings.ToLower(value))
		}
	}
	if (subcommand == "plan" || found.IsApply) && !found.IsDestroy {
		found.Folder = folder
	}
	found.SavesPlan = hasOut && found.Folder != ""
	found.AppliesSavedPlan = found.IsApply && endsInFile(all)
	return found
}

// endsInFile reports whether the last argument names a file, and is not the value of an option.
// Terraform takes options of its display, such as -no-color, after the file too.
func endsInFile(arguments []string) bool {
	last := len(arguments) - 1
	for last >= 0 && strings.HasPrefix(arguments[last], "-") {
		last--
	}
	if last < 0 {
		return false
	}
	if last > 0 {
		if name, value := optionOf(arguments[last-1]); value == "" && slices.Contains(fileOptions, name) {
			return false
		}
	}
	info, err := os.Stat(arguments[last])
	return err == nil && !info.IsDir()
}

// subcommandOf also returns the arguments that follow it.
func subcommandOf(commandLine []string) (subcommand string, arguments []string) {
	for i, argument := range commandLine {
		if i > 0 && !strings.HasPrefix(argument, "-") {
			return argument, commandLine[i+1:]
		}
	}
	return "", nil
}

// optionOf returns an empty name for an argument that is no option.
func optionOf(argument string) (name, value string) {
	// Terraform reads the variables as a shell would.
	unquoted := strings.NewReplacer(`"`, "", `'`, "", `\`, "").Replace(argument)
	if !strings.HasPrefix(unquoted, "-") {
		return "", ""
	}
	name, value, _ = strings.Cut(strings.TrimLeft(unquoted, "-"), "=")
	return name, value
}
