// Package invocation reads how Terraform was started, which the plugin protocol does not tell.
package invocation

import (
	"os"
	"slices"
	"strings"
)

// targetingOptions make a run leave resources out. All but the first are OpenTofu's.
var targetingOptions = []string{"target", "target-file", "exclude", "exclude-file"}

// IsTargeted reports whether the Terraform that started this process leaves resources out.
func IsTargeted() bool {
	// If it cannot be read, the environment is all there is to go by.
	commandLine, _ := commandLineOf(os.Getppid())
	return isTargeted(commandLine, os.Getenv)
}

func isTargeted(commandLine []string, getenv func(string) string) bool {
	var arguments []string
	if len(commandLine) > 0 {
		arguments = commandLine[1:]
	}
	forEveryCommand := strings.Fields(getenv("TF_CLI_ARGS"))
	forThisCommand := strings.Fields(getenv("TF_CLI_ARGS_" + subcommandOf(arguments)))
	return slices.ContainsFunc(slices.Concat(arguments, forEveryCommand, forThisCommand), isTargetingOption)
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
