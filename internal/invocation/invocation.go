// Package invocation reads how Terraform was started, which the plugin protocol does not
// tell, and lets the provider processes of one command leave notes for each other.
package invocation

import (
	"os"
	"slices"
	"strings"
)

// targetingOptions make a run leave resources out. All but the first are OpenTofu's.
var targetingOptions = []string{"target", "target-file", "exclude", "exclude-file"}

// Invocation is one Terraform command.
type Invocation struct {
	// Folder is the same in all the provider processes of a plan or an apply, and holds their Board.
	// It is empty where Terraform did not start this process, and for a destroy, which keeps nothing.
	Folder string
	// IsTargeted is set where the command leaves resources out.
	IsTargeted bool
	// IsApply is set where new processes plan each change a second time, just before they make it.
	IsApply bool
}

// Current returns the command that started this process.
func Current() Invocation {
	parent := os.Getppid()
	// If it cannot be read, the environment is all there is to go by.
	commandLine, _ := commandLineOf(parent)
	return from(folderOf(usersFolder(), parent), commandLine, os.Getenv)
}

func from(folder string, commandLine []string, getenv func(string) string) Invocation {
	var arguments []string
	if len(commandLine) > 0 {
		arguments = commandLine[1:]
	}
	subcommand := subcommandOf(arguments)
	forEveryCommand := strings.Fields(getenv("TF_CLI_ARGS"))
	forThisCommand := strings.Fields(getenv("TF_CLI_ARGS_" + subcommand))

	found := Invocation{IsApply: subcommand == "apply"}
	isDestroy := false
	for _, argument := range slices.Concat(forEveryCommand, forThisCommand, arguments) {
		name, value := optionOf(argument)
		found.IsTargeted = found.IsTargeted || slices.Contains(targetingOptions, name)
		if name == "destroy" {
			isDestroy = !slices.Contains([]string{"0", "f", "false"}, strings.ToLower(value))
		}
	}
	if (subcommand == "plan" || found.IsApply) && !isDestroy {
		found.Folder = folder
	}
	return found
}

func subcommandOf(arguments []string) string {
	for _, argument := range arguments {
		if !strings.HasPrefix(argument, "-") {
			return argument
		}
	}
	return ""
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
