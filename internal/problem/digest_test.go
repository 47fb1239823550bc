package problem_test

import (
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

func TestDigestSaysEachThingOnce(t *testing.T) {
	var digest problem.Digest
	for _, refusal := range [][2]string{{"a.example", "1"}, {"b.example", "2"}, {"c.example", "1"}} {
		name, code := refusal[0], refusal[1]
		digest.Add(name, problem.List{problem.New("", "Refused", "%s got %s. Nothing was charged. Apply again.", name, code)})
	}
	const want = "a.example got 1.\n\nThe same goes for: c.example\n\nb.example got 2.\n\nNothing was charged. Apply again."
	if got := digest.Problems(); len(got) != 1 || got[0].Summary != "Refused: a.example and 2 more" || got[0].Detail != want {
		t.Errorf("got %+v, want the detail %q", got, want)
	}
}
