package journal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
)

const (
	connectTimeout = 10 * time.Second
	// operationTimeout is longer than the server's lock_timeout.
	operationTimeout = 45 * time.Second
	keepAliveEvery   = 5 * time.Second
	// A failed attempt to connect is not repeated for this many times as long as it took, and at least a second.
	restAfterFailure = 10
)

var (
	errRunLost = errors.New("this run has lost its connection to the journal's database, and files nothing more; apply again")
	errPooled  = errors.New("it is behind a pooler that shares sessions, which cannot hold a run's lock; connect directly, or pool by session")
)

// Database is the address of a PostgreSQL database that holds journals.
type Database struct{ config *pgx.ConnConfig }

// ParseDatabase reads a URL or a connection string. Its error never quotes that, since it may hold a password.
func ParseDatabase(address string) (*Database, error) {
	config, err := pgx.ParseConfig(address)
	// A password with a bare /, ? or # ends up in parts that errors quote.
	if err != nil || strayAt.MatchString(address) {
		return nil, errors.New("it must be a URL such as postgres://user:password@db.example/launch?sslmode=verify-full, whose files exist; write a special character in the password, and any @ after the host, as %XX")
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTimeout)
	config.RuntimeParams["application_name"] = cmp.Or(config.RuntimeParams["application_name"], "terraform-provider-epp")
	return &Database{config}, nil
}

var strayAt = regexp.MustCompile(`^[a-z]+://[^/?#]*[/?#].*@`)

func (d *Database) String() string {
	return fmt.Sprintf("%s at %s:%d", d.config.Database, d.config.Host, d.config.Port)
}

// session is a run's one connection. Its first holds the run's advisory lock, and only that one makes claims.
type session struct {
	database *Database
	run      string

	// mu keeps the keep-alive out of an operation.
	mu   sync.Mutex
	conn *pgx.Conn
	// backend is the server's process for conn.
	backend int64
	// connections counts those that were opened.
	connections int
	isEnded     bool
	keepAlive   *time.Timer

	failure error
	retryAt time.Time
}

// settings make a commit durable and the session last, and have the server notice a runner that is gone. Older servers lack some.
const settings = `SELECT set_config(name, wanted, false) FROM pg_settings JOIN (VALUES
	('synchronous_commit', 'on'), ('idle_session_timeout', '0'), ('lock_timeout', '30s'), ('idle_in_transaction_session_timeout', '20s'),
	('tcp_keepalives_idle', '30'), ('tcp_keepalives_interval', '10'), ('tcp_keepalives_count', '3')
	) AS wanted (name, wanted) USING (name) WHERE setting <> 'remote_apply'`

func (s *session) isConnected() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.isOpen()
}

func (s *session) isOpen() bool { return s.conn != nil && !s.conn.IsClosed() }

func (s *session) connect(ctx context.Context) error {
	if s.isOpen() {
		return nil
	}
	started := time.Now()
	if started.Before(s.retryAt) {
		return s.failure
	}
	if err := s.open(ctx); err != nil {
		s.failure = fmt.Errorf("%w (%s); check journal_url, and that the server is up: %s", ErrUnavailable, s.database, strings.Join(strings.Fields(err.Error()), " "))
		s.retryAt = time.Now().Add(max(time.Second, restAfterFailure*time.Since(started)))
		return s.failure
	}
	return nil
}

func (s *session) open(ctx context.Context) error {
	conn, err := pgx.ConnectConfig(ctx, s.database.config)
	if err != nil {
		return err
	}
	isFirst := s.connections == 0 && !s.isEnded
	var batch pgx.Batch
	batch.Queue(settings)
	batch.Queue(`SELECT pg_backend_pid()`).QueryRow(func(row pgx.Row) error { return row.Scan(&s.backend) })
	if isFirst {
		batch.Queue(`SELECT pg_advisory_lock_shared($1, $2)`, runLocks, lockOf(s.run))
	}
	if err := conn.SendBatch(ctx, &batch).Close(); err != nil {
		return errors.Join(err, conn.Close(ctx))
	}
	s.conn = conn
	s.connections++
	if isFirst {
		s.keepAlive = time.AfterFunc(keepAliveEvery, s.ping)
	}
	return nil
}

// ping keeps a firewall from dropping the connection while the run waits for an opening.
func (s *session) ping() {
	s.mu.Lock()
	defer s.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), operationTimeout)
	defer cancel()
	if s.holdsLock() && s.conn.Ping(ctx) == nil {
		s.keepAlive.Reset(keepAliveEvery)
	}
}

func (s *session) holdsLock() bool { return s.connections == 1 && s.isOpen() && !s.isEnded }

type operation func(context.Context, *pgx.Conn) error

// attempt reports whether the connection has broken.
func (s *session) attempt(isClaim bool, do operation) (isBroken bool, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), operationTimeout)
	defer cancel()
	if err := s.connect(ctx); err != nil {
		return false, err
	}
	if s.isEnded {
		defer s.conn.Close(ctx)
	}
	if isClaim && !s.holdsLock() {
		return false, errRunLost
	}
	err = do(ctx, s.conn)
	return err != nil && !s.isOpen(), err
}

// query reads, on a new connection if the old one has broken.
func (s *session) query(do operation) error {
	isBroken, err := s.attempt(false, do)
	if isBroken {
		_, err = s.attempt(false, do)
	}
	if err == nil || errors.Is(err, ErrUnavailable) || errors.Is(err, ErrUnreadable) {
		return err
	}
	return fmt.Errorf("%w (%s); check the user's rights on the schema epp_journal: %w", ErrUnavailable, s.database, err)
}

// change writes. A claim whose connection broke may have been committed, and is never tried again.
func (s *session) change(isClaim bool, do operation) error {
	isBroken, err := s.attempt(isClaim, do)
	switch {
	case isBroken && isClaim:
		return fmt.Errorf("%w: %w", errRunLost, err)
	case isBroken:
		_, err = s.attempt(false, do)
	}
	if err == nil || errors.Is(err, ErrUnavailable) || errors.Is(err, ErrUnreadable) || errors.Is(err, errRunLost) {
		return err
	}
	return fmt.Errorf("the journal in the database %s cannot be written; check that it is not read-only, and the user's rights: %w", s.database, err)
}

func (s *session) endRun() {
	s.mu.Lock()
	defer s.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if s.keepAlive != nil {
		s.keepAlive.Stop()
	}
	if s.holdsLock() {
		// Closing lets go of it too, but a moment later than the next run may look.
		_, _ = s.conn.Exec(ctx, `SELECT pg_advisory_unlock_shared($1, $2)`, runLocks, lockOf(s.run))
	}
	if s.isEnded = true; s.isOpen() {
		_ = s.conn.Close(ctx)
	}
}
