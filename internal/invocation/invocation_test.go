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
		got := from("folder", strings.Fields(test.command), func(name string) string { return environment[name] }).IsTargeted
		if got != test.want {
			t.Errorf("%s=%q %s: got %t", test.variable, test.value, test.command, got)
		}
	}
}

func TestOnlyOnePlanThatMayKeepAFilingHasAFolder(t *testing.T) {
	plan, apply := Invocation{Folder: "folder"}, Invocation{Folder: "folder", IsApply: true}
	for command, want := range map[string]Invocation{
		"terraform plan":                  plan,
		"terraform plan -destroy=false":   plan,
		"terraform plan -out destroy":     {Folder: "folder", SavesPlan: true},
		"terraform plan -out=p -destroy":  {IsDestroy: true},
		"tofu -chdir=launch apply saved":  apply,
		"terraform destroy":               {IsDestroy: true},
		"terraform plan --destroy":        {IsDestroy: true},
		"terraform apply -destroy=true":   {IsApply: true, IsDestroy: true},
		"terraform test":                  {},
		"dlv exec terraform-provider-epp": {},
		"":                                {},
	} {
		if got := from("folder", strings.Fields(command), func(string) string { return "" }); got != want {
			t.Errorf("%s: got %+v, want %+v", command, got, want)
		}
	}
}

func TestOnlyAnApplyThatEndsInAFileHasASavedPlan(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("file", nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		command, variable string
		want              bool
	}{
		{command: "terraform apply file", want: true},
		{command: "terraform -chdir=launch apply -auto-approve file", want: true},
		{command: "terraform apply -state=other file", want: true},
		{command: "terraform apply -state other file", variable: "-no-color", want: true},
		{command: "terraform apply", variable: "-no-color file", want: true},
		{command: "terraform apply file -no-color -compact-warnings", want: true},
		{command: "terraform apply -no-color", variable: "file", want: true},
		{command: "terraform apply"},
		{command: "terraform apply -no-color"},
		{command: "terraform apply -var-file file"},
		{command: "terraform apply -var-file file -auto-approve"},
		{command: "terraform apply -var-file=file"},
		{command: "terraform apply -target epp_domain.a"},
		{command: "terraform apply", variable: "-var-file file"},
		{command: "terraform plan -out file"},
	} {
		environment := map[string]string{"TF_CLI_ARGS_apply": test.variable}
		got := from("folder", strings.Fields(test.command), func(name string) string { return environment[name] }).AppliesSavedPlan
		if got != test.want {
			t.Errorf("%s, with %q: got %t", test.command, test.variable, got)
		}
	}
}

func TestDestroyInAVariable(t *testing.T) {
	environment := map[string]string{"TF_CLI_ARGS_plan": "-destroy"}
	if got := from("folder", []string{"terraform", "plan"}, func(name string) string { return environment[name] }); got.Folder != "" {
		t.Errorf("got %+v", got)
	}
}

func TestCommandLineOfThisProcess(t *testing.T) {
	got, err := commandLineOf(os.Getpid())
	if err != nil || !slices.Equal(got, os.Args) {
		t.Errorf("got %q, %v, want %q", got, err, os.Args)
	}
}
