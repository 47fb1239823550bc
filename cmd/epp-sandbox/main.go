// Command epp-sandbox runs a rehearsal EPP registry on loopback and acts as its operator.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"text/tabwriter"
)

// version is set by the linker.
var version = "dev"

const dirVariable = "EPP_SANDBOX_DIR"

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

// usageError is a mistake in the command line, which exits with 2.
type usageError struct{ error }

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		printCommands(stderr)
		return 2
	}
	if args[0] == "help" && len(args) > 1 {
		args = []string{args[1], "--help"}
	}
	var err error
	switch args[0] {
	case "help", "-h", "-help", "--help":
		printCommands(stdout)
	case "version", "-version", "--version":
		fmt.Fprintln(stdout, "epp-sandbox", version)
	case serveSyntax.name:
		err = serve(ctx, args[1:], stdout, stderr)
	case startSyntax.name:
		err = start(args[1:], stdout, stderr)
	default:
		err = operate(ctx, args, stdout)
	}
	if err == nil || errors.Is(err, flag.ErrHelp) {
		return 0
	}
	fmt.Fprintln(stderr, "epp-sandbox:", err)
	if errors.As(err, &usageError{}) {
		return 2
	}
	return 1
}

func printCommands(w io.Writer) {
	fmt.Fprint(w, "epp-sandbox is an EPP registry for rehearsing domain launches, on this machine only.\n\n",
		"Usage: epp-sandbox COMMAND [arguments] [flags]\n\n")
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, s := range []syntax{startSyntax, serveSyntax} {
		fmt.Fprintf(table, "  %s\t%s\n", s.name, s.summary)
	}
	for _, c := range commands {
		fmt.Fprintf(table, "  %s\t%s\n", c.name, c.summary)
	}
	fmt.Fprint(table, "  version\tPrint the version\n")
	_ = table.Flush()
	fmt.Fprint(w, "\nThe other commands find a running sandbox through its folder.\nRun `epp-sandbox COMMAND --help` for a command's arguments and flags.\n")
}

// syntax describes a subcommand's command line.
type syntax struct {
	name, arguments, summary, details string
	least, most                       int // arguments
}

const many = 1 << 30

// invocation is a parsed command line.
type invocation struct {
	dir  string
	args []string
}

// parse adds --dir to flags, and reads flags and arguments in any order. It prints help to w.
func (s syntax) parse(flags *flag.FlagSet, args []string, w io.Writer) (invocation, error) {
	var in invocation
	flags.StringVar(&in.dir, "dir", cmp.Or(os.Getenv(dirVariable), defaultDir), "the sandbox's `folder`; also "+dirVariable)
	flags.SetOutput(io.Discard)
	for {
		switch err := flags.Parse(args); {
		case errors.Is(err, flag.ErrHelp):
			fmt.Fprintf(w, "%s.\n\nUsage: epp-sandbox %s [flags] %s\n\n", s.summary, s.name, s.arguments)
			if s.details != "" {
				fmt.Fprintf(w, "%s\n\n", s.details)
			}
			fmt.Fprintln(w, "Flags, with one dash or two:")
			flags.SetOutput(w)
			flags.PrintDefaults()
			return in, err
		case err != nil:
			return in, usageError{fmt.Errorf("%w; see `epp-sandbox %s --help`", err, s.name)}
		}
		rest := flags.Args()
		if used := args[:len(args)-len(rest)]; len(rest) == 0 || slices.Contains(used, "--") {
			in.args = append(in.args, rest...)
			break
		}
		in.args, args = append(in.args, rest[0]), rest[1:]
	}
	if len(in.args) < s.least || len(in.args) > s.most {
		return in, usageError{fmt.Errorf("usage: epp-sandbox %s [flags] %s", s.name, s.arguments)}
	}
	return in, nil
}
