package invocation

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func TestTargeting(t *testing.T) {
	for _, test := range []struct {
		command, variable, value string
		want                     bool
	}{
		{command: "terraform apply"},
		{command: "terraform apply saved-target.plan"},
		{command: "terraform -chdir=my-target plan -var target=1 -var=x=-target"},
		{command: "terraform apply -target=epp_domain.a", want: true},
		{command: "terraform destroy --target epp_domain.a", want: true},
		{command: "tofu plan -exclude=epp_domain.a", want: true},
		{command: "tofu plan -target-file=list", want: true},
		{command: "tofu plan -exclude-file list", want: true},
		{command: "terraform apply", variable: "TF_CLI_ARGS", value: "-no-color"},
		{command: "terraform apply", variable: "TF_CLI_ARGS", value: `-no-color '-target=epp_domain.a["b c"]'`, want: true},
		{command: "terraform -chdir=launch apply", variable: "TF_CLI_ARGS_apply", value: "-target epp_domain.a", want: true},
		{command: "terraform apply", variable: "TF_CLI_ARGS_plan", value: "-target epp_domain.a"},
		{command: "", variable: "TF_CLI_ARGS", value: "-target=epp_domain.a", want: true},
		{command: ""},
	} {
		environment := map[string]string{test.variable: test.value}
		got := from("process", strings.Fields(test.command), func(name string) string { return environment[name] }).IsTargeted
		if got != test.want {
			t.Errorf("%s=%q %s: got %t", test.variable, test.value, test.command, got)
		}
	}
}

func TestOnlyAProcessThatMakesOnePlanHasAnID(t *testing.T) {
	for command, want := range map[string]string{
		"terraform plan": "process", "tofu -chdir=launch apply saved": "process", "terraform destroy": "process",
		"terraform test": "", "dlv exec terraform-provider-epp": "", "": "",
	} {
		if got := from("process", strings.Fields(command), func(string) string { return "" }).ID; got != want {
			t.Errorf("%s: got %q, want %q", command, got, want)
		}
	}
}

func TestCommandLineOfThisProcess(t *testing.T) {
	got, err := commandLineOf(os.Getpid())
	if err != nil || !slices.Equal(got, os.Args) {
		t.Errorf("got %q, %v, want %q", got, err, os.Args)
	}
}
