//go:build !unix

// Package postgrestest runs a PostgreSQL server for a test.
package postgrestest

import "testing"

// Server is never started on this system.
type Server struct{ URL string }

// Start skips the test.
func Start(t testing.TB) *Server {
	t.Skip("the tests start PostgreSQL only on Unix")
	return nil
}

// Exec is never reached.
func (*Server) Exec(string) {}
