package main

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

var startSyntax = syntax{
	name:    "start",
	summary: "Run the registry in the background, and print the variables to export",
	details: `Use it as: eval "$(epp-sandbox start)". It takes the flags of serve. Its folder is .epp-sandbox in the present one, unless --dir names another.`,
}

var stopCommand = subcommand{
	syntax{name: "stop", summary: "Stop the registry"},
	func(_ *flag.FlagSet, op *operator) action {
		return func([]string) error {
			op.stop()
			return nil
		}
	},
}

const (
	defaultDir = ".epp-sandbox"
	// readyPrefix starts the line in which serve says that it is ready.
	readyPrefix = "Serving "
)

// start ignores the folder in the environment, which an earlier sandbox's variables may have put there.
func start(args []string, stdout, stderr io.Writer) error {
	var options serveOptions
	args = append([]string{"--dir", defaultDir}, args...)
	in, err := startSyntax.parse(options.flags(), args, stdout)
	if err != nil {
		return err
	}
	said, err := spawnServer(args)
	if err != nil {
		return err
	}
	exports, err := os.ReadFile(filepath.Join(in.dir, envFile))
	if err != nil {
		return err
	}
	fmt.Fprint(stdout, string(exports))
	served, _, _ := strings.Cut(said, " Press ")
	hint := "Stop it with: epp-sandbox stop"
	if in.dir != defaultDir {
		// The variables of another sandbox may be loaded by then.
		hint += " --dir " + shellQuote(in.dir)
	}
	fmt.Fprintln(stderr, served, hint)
	return nil
}

// spawnServer returns the server's first line, once it is ready.
func spawnServer(args []string) (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	server := exec.Command(self, append([]string{serveSyntax.name}, args...)...)
	server.SysProcAttr = detached()
	messages, err := server.StderrPipe()
	if err != nil {
		return "", err
	}
	if err := server.Start(); err != nil {
		return "", err
	}
	said, _ := bufio.NewReader(messages).ReadString('\n')
	if !strings.HasPrefix(said, readyPrefix) {
		_ = server.Wait()
		return "", errors.New(strings.TrimSpace(strings.TrimPrefix(said, "epp-sandbox:")))
	}
	return said, server.Process.Release()
}

// awaitStop lets a start follow a stop at once.
func awaitStop(ctx context.Context, dir string) error {
	ctx, cancel := context.WithTimeout(ctx, controlTimeout)
	defer cancel()
	lock := flock.New(filepath.Join(dir, lockFile))
	defer lock.Close()
	_, err := lock.TryLockContext(ctx, 10*time.Millisecond)
	return err
}
