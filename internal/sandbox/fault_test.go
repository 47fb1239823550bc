package sandbox_test

import (
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func TestFaultLaunchFilter(t *testing.T) {
	for _, dialect := range sandbox.Dialects {
		r := start(t, sandbox.Config{Dialect: dialect})
		c := connect(t, r, sandbox.Acme)
		id, err := r.SeedApplication(sandbox.Domain{Name: "a.example"})
		must(t, err)
		must(t, r.SeedDomain(sandbox.Domain{Name: "a.example"}))
		fault := sandbox.Fault{Kind: sandbox.Refuse, Code: 2306, Count: sandbox.Always}

		for filter, codes := range map[sandbox.LaunchFilter][2]int{
			"":                    {2306, 2306},
			sandbox.WithLaunch:    {2306, 1000},
			sandbox.WithoutLaunch: {1000, 2306},
		} {
			fault.Launch = filter
			must(t, r.AddFault(fault))
			c.want(codes[0], infoByID(dialect, id))
			c.want(codes[1], domain("info", "a.example", ""))
			r.ClearFaults()
		}
		fault.Launch = "maybe"
		failsWith(t, r.AddFault(fault), "no launch filter")
	}
}
