package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

const labelHelp = "A LABEL may be given as a whole domain name, and in Unicode."

var tmchCommands = []subcommand{
	{
		syntax{name: "claim", arguments: "LABEL...", least: 1, most: many, summary: "Put labels on the claims list", details: labelHelp},
		func(flags *flag.FlagSet, op *operator) action {
			validators := flags.String("validators", clearinghouse.TMCH, "the `list` of validator IDs, each of which wants a notice")
			remove := flags.Bool("remove", false, "take the labels off the list")
			return func(args []string) error {
				for _, label := range op.labels(args) {
					if *remove {
						op.TMCH.RemoveClaim(label)
					} else if err := op.TMCH.AddClaim(label, splitList(*validators)...); err != nil {
						return err
					}
				}
				return nil
			}
		},
	},
	{
		syntax{name: "notice", arguments: "LABEL", least: 1, most: 1, summary: "Print the ID and expiry of a label's claims notice", details: labelHelp},
		func(_ *flag.FlagSet, op *operator) action {
			return func(args []string) error {
				label := op.labels(args)[0]
				if _, listed := op.TMCH.Claim(label); !listed {
					return fmt.Errorf("%s is not on the claims list: add it with `epp-sandbox claim`", label)
				}
				notice := op.TMCH.Notice(label)
				_, err := fmt.Fprintln(op.out, notice.ID, wire.FormatTime(notice.NotAfter))
				return err
			}
		},
	},
	{
		syntax{name: "issue-smd", arguments: "LABEL...", least: 1, most: many, summary: "Print an .smd file, signed under the sandbox's test CA", details: labelHelp},
		func(flags *flag.FlagSet, op *operator) action {
			var request clearinghouse.SMDRequest
			flags.StringVar(&request.MarkName, "mark-name", "", "the trademark's `text` (default the first label)")
			timeFlag(flags, &request.NotBefore, "not-before", "the start of validity (default a day ago)")
			timeFlag(flags, &request.NotAfter, "not-after", "the end of validity (default in a year)")
			return func(args []string) error {
				request.Labels = op.labels(args)
				smd, err := op.TMCH.IssueSMD(request)
				if err == nil {
					_, err = io.WriteString(op.out, smd.File)
				}
				return err
			}
		},
	},
	{
		syntax{
			name: "revoke", arguments: "[SMD-ID...]", most: many, summary: "Revoke signed marks, or the validator's certificate",
			details: "SMD-ID is on the smdID line of an .smd file. The lists in the sandbox's folder are rewritten.",
		},
		func(flags *flag.FlagSet, op *operator) action {
			validator := flags.Bool("validator", false, "revoke the certificate that signed every mark so far")
			return func(ids []string) error {
				if len(ids) == 0 && !*validator {
					return errors.New("give an SMD ID or --validator")
				}
				var errs []error
				for _, id := range ids {
					errs = append(errs, op.TMCH.RevokeSMD(id))
				}
				if *validator {
					errs = append(errs, op.TMCH.RevokeValidator())
				}
				return errors.Join(append(errs, op.TMCH.WriteFiles(op.dir))...)
			}
		},
	},
}

func (op *operator) labels(names []string) []string {
	labels := asciiNames(names)
	for i, name := range labels {
		if label, tld, _ := strings.Cut(name, "."); slices.Contains(op.Config().TLDs(), tld) {
			labels[i] = label
		}
	}
	return labels
}
