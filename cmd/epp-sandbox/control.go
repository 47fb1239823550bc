package main

import (
	"bytes"
	"context"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// An operator's command line is checked where it is typed, then sent to the
// server, which runs it and sends back what it printed.

const (
	controlFile    = "control.json"
	controlTimeout = time.Minute
	maxRequest     = 4 << 20
)

// control is the content of controlFile, which only its owner can read.
type control struct {
	Address netip.AddrPort `json:"address"`
	Token   string         `json:"token"`
}

// operator is what a subcommand acts on.
type operator struct {
	*sandbox.Registry
	dir      string
	out      io.Writer
	settings sandbox.Settings
	habits   sandbox.Habits
	stop     func()
}

// subcommand is one of the operator's commands.
type subcommand struct {
	syntax
	// define declares the flags and returns the action, which only the server runs.
	define func(flags *flag.FlagSet, op *operator) action
}

type action func(args []string) error

var commands = slices.Concat([]subcommand{stopCommand, listCommand}, decisionCommands, objectCommands, tmchCommands, policyCommands)

func prepare(args []string, op *operator) (action, invocation, error) {
	index := slices.IndexFunc(commands, func(c subcommand) bool { return c.name == args[0] })
	if index < 0 {
		return nil, invocation{}, usageError{fmt.Errorf("there is no command %q; see `epp-sandbox --help`", args[0])}
	}
	flags := flag.NewFlagSet(args[0], flag.ContinueOnError)
	act := commands[index].define(flags, op)
	in, err := commands[index].parse(flags, args[1:], op.out)
	return act, in, err
}

func operate(ctx context.Context, args []string, stdout io.Writer) error {
	_, in, err := prepare(args, &operator{out: stdout})
	if err != nil {
		return err
	}
	notRunning := fmt.Errorf("no sandbox is running in %s: run `epp-sandbox start`, or name its folder with --dir or %s", in.dir, dirVariable)
	content, err := os.ReadFile(filepath.Join(in.dir, controlFile))
	if errors.Is(err, os.ErrNotExist) {
		return notRunning
	} else if err != nil {
		return err
	}
	var server control
	if json.Unmarshal(content, &server) != nil || !server.Address.Addr().IsLoopback() {
		return fmt.Errorf("%s in %s is damaged: start `epp-sandbox serve` again", controlFile, in.dir)
	}

	body, err := json.Marshal(args)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, "http://"+server.Address.String(), bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+server.Token)
	client := http.Client{Timeout: controlTimeout, Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("%w (%w)", notRunning, errors.Unwrap(err))
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		message, err := io.ReadAll(io.LimitReader(response.Body, maxRequest))
		return errors.Join(errors.New(string(bytes.TrimSpace(message))), err)
	}
	if args[0] == stopCommand.name {
		return awaitStop(ctx, in.dir)
	}
	_, err = io.Copy(stdout, response.Body)
	return err
}

func controlHandler(registry *sandbox.Registry, dir, token string, stop func()) http.Handler {
	var oneAtATime sync.Mutex
	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if subtle.ConstantTimeCompare([]byte(request.Header.Get("Authorization")), []byte("Bearer "+token)) != 1 {
			http.Error(w, "the control token is not this sandbox's: check --dir and "+dirVariable, http.StatusUnauthorized)
			return
		}
		var args []string
		if json.NewDecoder(io.LimitReader(request.Body, maxRequest)).Decode(&args) != nil || len(args) == 0 {
			http.Error(w, "the request is not a command line", http.StatusBadRequest)
			return
		}
		var output bytes.Buffer
		oneAtATime.Lock()
		defer oneAtATime.Unlock()
		op := &operator{Registry: registry, dir: dir, out: &output, settings: registry.Settings(), habits: registry.Habits(), stop: stop}
		act, in, err := prepare(args, op)
		if err == nil {
			err = act(in.args)
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusUnprocessableEntity)
			return
		}
		_, _ = output.WriteTo(w)
	})
}
