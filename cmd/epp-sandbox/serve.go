package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const (
	envFile        = "env"
	lockFile       = "lock"
	caFile         = "ca.pem"
	clientCertFile = "client.pem"
	clientKeyFile  = "client.key"
)

var serveSyntax = syntax{
	name:    "serve",
	summary: "Run the registry until it is interrupted",
	details: "It prints the variables to export, and writes them to FOLDER/env once it is ready.\n\n" + phaseHelp,
}

type serveOptions struct {
	config          sandbox.Config
	listen, trustCA string
	like            string
}

// parse reads the command line. With --like it reads it a second time, over
// the imitation, so that the other flags win wherever they stand.
func (o *serveOptions) parse(args []string, stdout io.Writer) (invocation, error) {
	in, err := serveSyntax.parse(o.flags(), args, stdout)
	if err != nil || o.like == "" {
		return in, err
	}
	*o = serveOptions{config: sandbox.Profiles[o.like]()}
	return serveSyntax.parse(o.flags(), args, stdout)
}

func (o *serveOptions) flags() *flag.FlagSet {
	flags := flag.NewFlagSet(serveSyntax.name, flag.ContinueOnError)
	c := &o.config
	choice(flags, &o.like, "like", "start from the extensions, habits and limits of this back end", slices.Sorted(maps.Keys(sandbox.Profiles))...)
	choice(flags, &c.Dialect, "dialect", "the launch extension (default rfc8334)", sandbox.Dialects...)
	flags.StringVar(&o.listen, "listen", "", "the loopback `address` for EPP, such as 127.0.0.1:7000 (default a free port)")
	c.TLD = "example"
	var tlds []string
	flags.Func("tld", "a top-level `domain`; repeatable (default example)", func(tld string) error {
		tlds = append(tlds, tld)
		c.TLD, c.MoreTLDs = tlds[0], tlds[1:]
		return nil
	})
	flags.StringVar(&o.trustCA, "trust-ca", "", "also accept signed marks under the CA in this PEM `file`")
	flags.BoolVar(&c.HostAttributes, "host-attributes", false, "take name servers as attributes, not host objects")
	flags.BoolVar(&c.NoContacts, "no-contacts", c.NoContacts, "refuse registrants and contacts")
	flags.BoolVar(&c.Redemption, "redemption", c.Redemption, "keep a deleted domain in a redemption period (RFC 3915)")
	var phases []sandbox.Phase
	flags.Func("phase", "an open `phase`, or none; repeatable (default sunrise, landrush, claims and open)", func(text string) error {
		if text == off {
			phases, c.Phases = nil, []sandbox.Phase{}
			return nil
		}
		phase, err := parsePhase(text)
		phases = append(phases, phase)
		c.Phases = phases
		return err
	})
	flags.Func("account", "a registrar as `ID[:PASSWORD]`; repeatable (default acme and rival, with random passwords)", func(text string) error {
		id, password, _ := strings.Cut(text, ":")
		c.Accounts = append(c.Accounts, sandbox.Account{ID: id, Password: cmp.Or(password, randomPassword())})
		return nil
	})
	flags.Func("extension", "an extra extension `namespace` to offer and accept; repeatable", func(uri string) error {
		c.ExtraExtensions = append(c.ExtraExtensions, uri)
		return nil
	})
	extensionFlag(flags, "offer", "offer and implement", &c.MoreExtensions, &c.WithheldExtensions)
	extensionFlag(flags, "withhold", "do not offer", &c.WithheldExtensions, &c.MoreExtensions)
	usage := fmt.Sprintf("the fee `versions` to offer, with commas, from %v, or none (default 1.0)", sandbox.PriceExtensions)
	flags.Func("fee-versions", usage, func(text string) error {
		c.FeeVersions = sandbox.NoFees
		for _, v := range splitList(text) {
			c.FeeVersions = append(c.FeeVersions, sandbox.FeeVersion(v))
		}
		return nil
	})
	defineSettings(flags, &c.Settings, &c.Habits)
	return flags
}

// extensionFlag moves the extensions that it names from one list to the other.
func extensionFlag(flags *flag.FlagSet, name, verb string, to, from *[]string) {
	names := slices.Sorted(maps.Keys(sandbox.ExtensionNames))
	flags.Func(name, fmt.Sprintf("%s these `extensions`, with commas, from %v", verb, names), func(text string) error {
		for _, word := range splitList(text) {
			uri, ok := sandbox.ExtensionNames[word]
			if !ok {
				return fmt.Errorf("use any of %v", names)
			}
			*to = append(*to, uri)
			*from = slices.DeleteFunc(*from, func(other string) bool { return other == uri })
		}
		return nil
	})
}

// randomPassword fits a login without RFC 8807.
func randomPassword() string { return rand.Text()[:16] }

func (o *serveOptions) newRegistry() (*sandbox.Registry, error) {
	if len(o.config.Accounts) == 0 {
		o.config.Accounts = []sandbox.Account{
			{ID: sandbox.Acme.ID, Password: randomPassword()},
			{ID: sandbox.Rival.ID, Password: randomPassword()},
		}
	}
	registry, err := sandbox.New(o.config)
	if err != nil {
		return nil, usageError{err}
	}
	if o.trustCA == "" {
		return registry, nil
	}
	ca, err := os.ReadFile(o.trustCA)
	if err == nil {
		err = registry.TMCH.Trust(ca)
	}
	if err != nil {
		return nil, fmt.Errorf("--trust-ca: %w", err)
	}
	return registry, nil
}

func serve(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	var options serveOptions
	in, err := options.parse(args, stdout)
	if err != nil {
		return err
	}
	registry, err := options.newRegistry()
	if err != nil {
		return err
	}
	defer registry.Close()
	server, err := registry.Listen(options.listen)
	if err != nil {
		return err
	}
	defer server.Close()
	dir, release, err := claimFolder(in.dir)
	if err != nil {
		return err
	}
	defer release()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	controlServer, err := startControl(registry, dir, stop)
	if err != nil {
		return err
	}
	defer shutDown(controlServer)

	exports := environment(registry.Config().Accounts[0], server, dir)
	if err := errors.Join(
		registry.TMCH.WriteFiles(dir),
		writeFile(dir, caFile, server.TLS.CAPEM),
		writeFile(dir, clientCertFile, server.TLS.ClientCertificatePEM),
		writeFile(dir, clientKeyFile, server.TLS.ClientKeyPEM),
	); err != nil {
		return err
	}
	if err := writeFile(dir, envFile, exports); err != nil {
		return err
	}
	fmt.Fprint(stdout, exports)
	fmt.Fprintf(stderr, readyPrefix+".%s in the %s dialect on %s. Press Ctrl-C to stop.\n",
		strings.Join(registry.Config().TLDs(), " and ."), registry.Config().Dialect, server.Endpoint)
	<-ctx.Done()
	return nil
}

// claimFolder locks the folder against a second server. The files that say
// "a sandbox is running" are removed now, in case one was killed, and on release.
func claimFolder(name string) (dir string, release func(), err error) {
	if dir, err = filepath.Abs(name); err != nil {
		return "", nil, err
	}
	if _, err := os.Stat(dir); errors.Is(err, os.ErrNotExist) {
		if err := cmp.Or(os.MkdirAll(dir, 0o700), writeFile(dir, ".gitignore", "*\n")); err != nil {
			return "", nil, err
		}
	}
	lock := flock.New(filepath.Join(dir, lockFile))
	if locked, err := lock.TryLock(); err != nil {
		return "", nil, fmt.Errorf("locking %s: %w", dir, err)
	} else if !locked {
		return "", nil, fmt.Errorf("a sandbox is already running in %s: stop it, or choose another --dir", dir)
	}
	removeSigns := func() {
		_ = os.Remove(filepath.Join(dir, envFile))
		_ = os.Remove(filepath.Join(dir, controlFile))
	}
	removeSigns()
	return dir, func() {
		removeSigns()
		_ = lock.Unlock()
	}, nil
}

// shutDown lets the reply to a stop leave.
func shutDown(server *http.Server) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if server.Shutdown(ctx) != nil {
		_ = server.Close()
	}
}

func startControl(registry *sandbox.Registry, dir string, stop func()) (*http.Server, error) {
	listener, err := sandbox.ListenLoopback("")
	if err != nil {
		return nil, err
	}
	address, err := netip.ParseAddrPort(listener.Addr().String())
	details := control{Address: address, Token: rand.Text()}
	content, jsonErr := json.Marshal(details)
	if err := cmp.Or(err, jsonErr, writeFile(dir, controlFile, string(content))); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	server := &http.Server{Handler: controlHandler(registry, dir, details.Token, stop), ReadHeaderTimeout: controlTimeout}
	go func() { _ = server.Serve(listener) }()
	return server, nil
}

func environment(account sandbox.Account, server *sandbox.Server, dir string) string {
	var exports strings.Builder
	for _, variable := range [][2]string{
		{"EPP_ENDPOINT", server.Endpoint},
		{"EPP_CLIENT_ID", account.ID},
		{"EPP_PASSWORD", account.Password},
		{"EPP_CLIENT_CERTIFICATE_FILE", filepath.Join(dir, clientCertFile)},
		{"EPP_CLIENT_KEY_FILE", filepath.Join(dir, clientKeyFile)},
		{"EPP_CA_CERTIFICATE_FILE", filepath.Join(dir, caFile)},
		{dirVariable, dir},
		{"EPP_CNIS_URL", server.CNISURL},
		{"EPP_CNIS_USERNAME", server.CNISUsername},
		{"EPP_CNIS_PASSWORD", server.CNISPassword},
	} {
		fmt.Fprintf(&exports, "export %s=%s\n", variable[0], shellQuote(variable[1]))
	}
	return exports.String()
}

func shellQuote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// writeFile makes a private file appear whole or not at all.
func writeFile(dir, name, content string) error {
	temporary, err := os.CreateTemp(dir, name+".*")
	if err != nil {
		return err
	}
	defer os.Remove(temporary.Name())
	_, err = temporary.WriteString(content)
	if err := errors.Join(err, temporary.Close()); err != nil {
		return err
	}
	return os.Rename(temporary.Name(), filepath.Join(dir, name))
}
