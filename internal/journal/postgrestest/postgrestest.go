//go:build unix

// Package postgrestest runs a PostgreSQL server for a test.
package postgrestest

import (
	"context"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// Password is that of the server's one user.
const Password = "database-s3cret"

// Server is a PostgreSQL server on loopback that ends with its test.
type Server struct {
	URL string

	t        testing.TB
	programs string
	dir      string
	port     string
	user     *syscall.Credential
	process  *exec.Cmd
}

// Start skips the test where PostgreSQL is not installed, unless EPP_REQUIRE_INTEROP is set.
func Start(t testing.TB) *Server {
	t.Helper()
	s := &Server{t: t, programs: findPrograms()}
	switch {
	case s.programs == "" && os.Getenv("EPP_REQUIRE_INTEROP") != "":
		t.Fatal("PostgreSQL's server is not installed")
	case s.programs == "":
		t.Skip("PostgreSQL's server is not installed, so the journal in a database is not tested")
	}
	s.makeDir()
	passwordFile := filepath.Join(s.dir, "password")
	s.must(os.WriteFile(passwordFile, []byte(Password), 0o644))
	if output, err := s.command("initdb", "--no-sync", "--auth=password", "--username=epp", "--pwfile="+passwordFile, "--encoding=UTF8", "--locale=C").CombinedOutput(); err != nil {
		t.Fatalf("initdb: %v: %s", err, output)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	s.must(err)
	_, s.port, _ = net.SplitHostPort(listener.Addr().String())
	s.must(listener.Close())
	s.URL = "postgres://epp:" + Password + "@127.0.0.1:" + s.port + "/postgres?sslmode=disable"
	t.Cleanup(s.Stop)
	s.Restart()
	return s
}

// findPrograms also looks where Debian keeps them.
func findPrograms() string {
	if path, err := exec.LookPath("initdb"); err == nil {
		return filepath.Dir(path)
	}
	if paths, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); len(paths) > 0 {
		return filepath.Dir(paths[len(paths)-1])
	}
	return ""
}

// makeDir gives the folder to nobody where the test runs as root, which the server refuses to be.
func (s *Server) makeDir() {
	var err error
	s.dir, err = os.MkdirTemp("", "epp-postgres")
	s.must(err)
	s.t.Cleanup(func() { _ = os.RemoveAll(s.dir) })
	if os.Geteuid() == 0 {
		const nobody = 65534
		s.user = &syscall.Credential{Uid: nobody, Gid: nobody}
		s.must(os.Chown(s.dir, nobody, nobody))
	}
}

func (s *Server) command(program string, arguments ...string) *exec.Cmd {
	command := exec.Command(filepath.Join(s.programs, program), append([]string{"-D", filepath.Join(s.dir, "data")}, arguments...)...)
	command.Dir, command.SysProcAttr = s.dir, &syscall.SysProcAttr{Credential: s.user}
	return command
}

// Restart starts the stopped server, and waits until it answers.
func (s *Server) Restart() {
	s.t.Helper()
	s.process = s.command("postgres", "-p", s.port, "-h", "127.0.0.1", "-k", "")
	s.must(s.process.Start())
	var err error
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if err = s.exec("SELECT"); err == nil {
			return
		}
	}
	s.must(err)
}

// Stop ends the server at once, as a crash would.
func (s *Server) Stop() {
	if s.process != nil {
		_ = s.process.Process.Signal(syscall.SIGQUIT)
		_ = s.process.Wait()
		s.process = nil
	}
}

// Exec runs statements on a connection of their own.
func (s *Server) Exec(statements string) {
	s.t.Helper()
	s.must(s.exec(statements))
}

func (s *Server) exec(statements string) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, s.URL)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, statements)
	return err
}

func (s *Server) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}
