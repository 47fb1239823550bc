// Package invocation reads how Terraform was started, which the plugin protocol does not tell.
package invocation

import (
	"crypto/sha256"
	"fmt"
	"os"
	"slices"
	"strings"
)

// targetingOptions make a run leave resources out. All but the first are OpenTofu's.
var targetingOptions = []string{"target", "target-file", "exclude", "exclude-file"}

// planningSubcommands make one plan, or apply one.
var planningSubcommands = []string{"plan", "apply", "destroy"}

// Invocation is one Terraform command.
type Invocation struct {
	// ID is the same in all the provider processes of the command. It is empty where Terraform did not start this one.
	ID string
	// IsTargeted is set where the command leaves resources out.
	IsTargeted bool
}

// Current returns the command that started this process.
func Current() Invocation {
	parent := os.Getppid()
	// If it cannot be read, the environment is all there is to go by.
	commandLine, _ := commandLineOf(parent)
	host, _ := os.Hostname()
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %d", host, parent))
	return from(fmt.Sprintf("%x", sum[:6]), commandLine, os.Getenv)
}

func from(processID string, commandLine []string, getenv func(string) string) Invocation {
	var arguments []string
	if len(commandLine) > 0 {
		arguments = commandLine[1:]
	}
	subcommand := subcommandOf(arguments)
	forEveryCommand := strings.Fields(getenv("TF_CLI_ARGS"))
	forThisCommand := strings.Fields(getenv("TF_CLI_ARGS_" + subcommand))
	found := Invocation{IsTargeted: slices.ContainsFunc(slices.Concat(arguments, forEveryCommand, forThisCommand), isTargetingOption)}
	if slices.Contains(planningSubcommands, subcommand) {
		found.ID = processID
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

func isTargetingOption(argument string) bool {
	// Terraform reads the variables as a shell would.
	unquoted := strings.NewReplacer(`"`, "", `'`, "", `\`, "").Replace(argument)
	option, _, _ := strings.Cut(unquoted, "=")
	return strings.HasPrefix(option, "-") && slices.Contains(targetingOptions, strings.TrimLeft(option, "-"))
}
