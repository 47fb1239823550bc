//go:build unix

package journal

import (
	"bytes"
	"context"
	"errors"
	"net"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/launchphase/terraform-provider-epp/internal/journal/postgrestest"
)

func claim(entry Entry) Change {
	change := put(entry)
	change.IsClaim = true
	return change
}

func wantError(t *testing.T, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), "s3cret") {
		t.Errorf("the error is %v, want one with %q and no password", err, cause)
	}
}

const endOtherSessions = "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE application_name = 'terraform-provider-epp'"

func TestDatabase(t *testing.T) {
	server := postgrestest.Start(t)
	for name, test := range map[string]func(*testing.T, *postgrestest.Server){
		"a run that lost its connection claims no more": lostRunClaimsNoMore,
		"a commit with no answer is no claim":           unansweredCommitIsNoClaim,
		"read-only":                                     readOnlyDatabaseIsRead,
		"commits are synchronous":                       commitsAreSynchronous,
		"what was not filed is not copied again":        notFiledIsNotCopiedAgain,
		"format 1 opens whole":                          formatOneOpensWhole,
		"down":                                          downSaysSo,
	} {
		server.Exec("DROP SCHEMA IF EXISTS epp_journal CASCADE")
		t.Run(name, func(t *testing.T) { test(t, server) })
	}
}

func lostRunClaimsNoMore(t *testing.T, server *postgrestest.Server) {
	j := openIn(t, server, "acme")
	if err := j.Update(claim(first)); err != nil {
		t.Fatal(err)
	}
	server.Exec(endOtherSessions)
	wantError(t, j.Update(claim(third)), "files nothing more")
	wantError(t, j.CheckClaims(), "files nothing more")
	mustPut(t, j, second)

	other := openIn(t, server, "acme")
	wantEntries(t, other, first, second)
	if other.Running(j.Run()) {
		t.Error("the run seems alive with no lock")
	}
}

// deafAtCommit passes a commit on, and breaks before its answer is read.
type deafAtCommit struct{ net.Conn }

func (c deafAtCommit) Write(data []byte) (int, error) {
	written, err := c.Conn.Write(data)
	if bytes.Contains(data, []byte("commit\x00")) {
		_, _ = c.Read(make([]byte, 64))
		_ = c.Close()
	}
	return written, err
}

func unansweredCommitIsNoClaim(t *testing.T, server *postgrestest.Server) {
	mustPut(t, openIn(t, server, "acme"), second)
	j := openIn(t, server, "acme", func(config *pgx.ConnConfig) {
		config.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
			conn, err := new(net.Dialer).DialContext(ctx, network, address)
			return deafAtCommit{conn}, err
		}
	})
	wantError(t, j.Update(claim(first)), "files nothing more")
	wantEntries(t, openIn(t, server, "acme"), second, first)
}

func setting(name, value string) func(*pgx.ConnConfig) {
	return func(config *pgx.ConnConfig) { config.RuntimeParams[name] = value }
}

func readOnlyDatabaseIsRead(t *testing.T, server *postgrestest.Server) {
	readOnly := func() *Journal { return openIn(t, server, "acme", setting("default_transaction_read_only", "on")) }
	wantEntries(t, readOnly())
	mustPut(t, openIn(t, server, "acme"), first)
	wantEntries(t, readOnly(), first)
	wantError(t, readOnly().Update(claim(third)), "read-only transaction")
	wantError(t, readOnly().CheckClaims(), "read-only transaction")
}

func commitsAreSynchronous(t *testing.T, server *postgrestest.Server) {
	store, _ := openIn(t, server, "acme", setting("synchronous_commit", "off")).store.(*postgres)
	// Terraform's pg back end locks its states' numbers, and -1.
	const taken = `SELECT current_setting('synchronous_commit'), (SELECT bool_and(objsubid = 2) FROM pg_locks WHERE locktype = 'advisory')`
	var setting string
	var hasOnlyPairedKeys bool
	err := store.query(func(ctx context.Context, conn *pgx.Conn) error {
		return conn.QueryRow(ctx, taken).Scan(&setting, &hasOnlyPairedKeys)
	})
	if err != nil || setting != "on" || !hasOnlyPairedKeys {
		t.Errorf("synchronous_commit is %q, and the keys are paired: %t (%v)", setting, hasOnlyPairedKeys, err)
	}
}

func notFiledIsNotCopiedAgain(t *testing.T, server *postgrestest.Server) {
	old, refused := open(t, t.TempDir()), first
	refused.State = NotFiled
	mustPut(t, old, first)
	mustPut(t, openIn(t, server, "acme"), first, refused)
	j := openIn(t, server, "acme")
	if err := j.CopyFrom(old); err != nil {
		t.Fatal(err)
	}
	wantEntries(t, j)
}

func formatOneOpensWhole(t *testing.T, server *postgrestest.Server) {
	server.Exec(string(mustRead(t, "testdata/postgres-1.sql")))
	j := openIn(t, server, "acme")
	wantMessages(t, j, 1)
	mustPut(t, j, third)
	wantEntries(t, openIn(t, server, "acme"), first, second, third)

	server.Exec("UPDATE epp_journal.format SET version = 2")
	_, err := openIn(t, server, "acme").Entries(name)
	if wantError(t, err, "upgrade the provider"); !errors.Is(err, ErrUnreadable) {
		t.Error("a newer format must stop a plan")
	}
}

func downSaysSo(t *testing.T, server *postgrestest.Server) {
	wrong := *server
	wrong.URL = strings.Replace(server.URL, "database-", "wrong-", 1)
	wantError(t, openIn(t, &wrong, "acme").CheckClaims(), "password authentication failed")
	server.Stop()
	defer server.Restart()
	_, err := openIn(t, server, "acme").Entries(name)
	if wantError(t, err, "connection refused"); !errors.Is(err, ErrUnavailable) {
		t.Error("it must not stop a drift plan")
	}
}

func TestAddressIsNeverQuoted(t *testing.T) {
	for _, address := range []string{
		"postgres://epp:s3cret%@db.example",
		"postgres://epp:12/s3cret@db.example/launch",
		"postgres://epp:p@ss/s3cret@db.example/launch",
		"postgres://epp:/s3cret=@db.example/launch",
		"postgres://epp:p@s3cret#x@db.example/launch",
		"postgres://epp:p@s3cret?x=y@db.example/launch",
		"s3cret",
	} {
		_, err := ParseDatabase(address)
		wantError(t, err, "must be a URL")
	}
}
