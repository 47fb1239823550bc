package journal

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"golang.org/x/time/rate"
)

// ErrUnavailable marks a database that cannot be reached for now.
var ErrUnavailable = errors.New("the journal's database cannot be reached")

// postgres keeps a journal in a database, and mirrors it in memory as far as its revision.
type postgres struct {
	*session
	registry, account string

	index    *index
	revision int64
	// hasTables is set once they were seen, in a format that this release reads.
	hasTables bool
	// polls keeps the many reads of a long list from costing a round trip each.
	polls     *rate.Limiter
	endedRuns map[string]bool
}

// Open returns the journal in the database. It connects at its first use, and makes its tables at its first write.
func (d *Database) Open(registry, account string) *Journal {
	const pollsASecond, burst = 20, 100
	run := rand.Text()
	place := fmt.Sprintf("%q %d %q %q %q", d.config.Host, d.config.Port, d.config.Database, registry, account)
	return &Journal{run: run, place: place, store: &postgres{
		session: &session{database: d, run: run}, registry: registry, account: account,
		index: newIndex(), polls: rate.NewLimiter(pollsASecond, burst), endedRuns: map[string]bool{},
	}}
}

func (p *postgres) read(isExact bool) (*index, error) {
	if !isExact && p.hasTables && p.isConnected() && !p.polls.Allow() {
		return p.index, nil
	}
	err := p.query(func(ctx context.Context, conn *pgx.Conn) error {
		if err := p.findTables(ctx, conn); err != nil || !p.hasTables {
			return err
		}
		return p.catchUp(ctx, conn)
	})
	return p.index, err
}

func (p *postgres) findTables(ctx context.Context, conn *pgx.Conn) (err error) {
	if !p.hasTables {
		p.hasTables, err = hasTables(ctx, conn)
	}
	return err
}

// catchUp is one statement, and so sees each write whole or not at all.
func (p *postgres) catchUp(ctx context.Context, conn *pgx.Conn) error {
	rows, _ := conn.Query(ctx, `SELECT entry, revision FROM epp_journal.entries WHERE registry = $1 AND account = $2 AND revision > $3 ORDER BY position`,
		p.registry, p.account, p.revision)
	var record []byte
	var revision int64
	newest := p.revision
	_, err := pgx.ForEachRow(rows, []any{&record, &revision}, func() error {
		var entry Entry
		if json.Unmarshal(record, &entry) != nil || !entry.isComplete() {
			return fmt.Errorf("%w: a row of revision %d in epp_journal.entries is damaged; restore it from a backup", ErrUnreadable, revision)
		}
		p.index.put(entry)
		newest = max(newest, revision)
		return nil
	})
	if err == nil {
		p.revision = newest
	}
	return err
}

func (p *postgres) write(decide func(*index) []Entry, hasClaim bool) error {
	var entries []Entry
	var revision int64
	err := p.transact(hasClaim, func(ctx context.Context, conn *pgx.Conn) (err error) {
		if revision, err = p.takeTurn(ctx, conn); err != nil {
			return err
		}
		entries = decide(p.index)
		return p.upsert(ctx, conn, entries, revision)
	})
	if err != nil {
		return err
	}
	for _, entry := range entries {
		p.index.put(entry)
	}
	p.revision = revision
	return nil
}

// transact returns nil only once the database has acknowledged the commit.
func (p *postgres) transact(hasClaim bool, do func(context.Context, *pgx.Conn) error) error {
	return p.change(hasClaim, func(ctx context.Context, conn *pgx.Conn) error {
		if !p.hasTables {
			if err := makeTables(ctx, conn); err != nil {
				return err
			}
			p.hasTables = true
		}
		return inTransaction(ctx, conn, func() error { return do(ctx, conn) })
	})
}

// takeTurn locks the account's row until the commit, catches up, and returns the revision of this write.
func (p *postgres) takeTurn(ctx context.Context, conn *pgx.Conn) (int64, error) {
	var revision, backend int64
	err := conn.QueryRow(ctx, `INSERT INTO epp_journal.accounts AS a (registry, account, revision) VALUES ($1, $2, 1)
		ON CONFLICT (registry, account) DO UPDATE SET revision = a.revision + 1 RETURNING revision, pg_backend_pid()`, p.registry, p.account).Scan(&revision, &backend)
	switch {
	case err != nil:
		return 0, err
	case backend != p.backend:
		return 0, errPooled
	case revision <= p.revision:
		// The database was put back to an earlier time.
		p.index, p.revision = newIndex(), 0
	case revision == p.revision+1:
		return revision, nil
	}
	return revision, p.catchUp(ctx, conn)
}

func (p *postgres) upsert(ctx context.Context, conn *pgx.Conn, entries []Entry, revision int64) error {
	var batch pgx.Batch
	for _, entry := range entries {
		record, err := encodeRecord(entry)
		if err != nil {
			return err
		}
		batch.Queue(`INSERT INTO epp_journal.entries (registry, account, name, id, revision, entry) VALUES ($1, $2, $3, $4, $5, $6)
			ON CONFLICT (registry, account, name, id) DO UPDATE SET revision = excluded.revision, entry = excluded.entry`,
			p.registry, p.account, entry.Name, entry.ID, revision, record)
	}
	return conn.SendBatch(ctx, &batch).Close()
}

func (p *postgres) checkClaims() error { return p.write(func(*index) []Entry { return nil }, true) }

// isRunning takes a run for alive where it cannot tell.
func (p *postgres) isRunning(run string) bool {
	if p.endedRuns[run] {
		return false
	}
	var isLocked bool
	err := p.query(func(ctx context.Context, conn *pgx.Conn) error {
		return conn.QueryRow(ctx, `SELECT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND objsubid = 2 AND classid::bigint = $1 AND objid::bigint = $2
			AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))`, runLocks, lockOf(run)).Scan(&isLocked)
	})
	p.endedRuns[run] = err == nil && !isLocked
	return !p.endedRuns[run]
}

func (p *postgres) saveMessage(saved message) error {
	return p.transact(false, func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, `INSERT INTO epp_journal.messages (registry, account, key, frame) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`,
			p.registry, p.account, saved.Key, string(saved.Frame))
		return err
	})
}

func (p *postgres) messages() (messages []message, err error) {
	err = p.query(func(ctx context.Context, conn *pgx.Conn) (err error) {
		if err := p.findTables(ctx, conn); err != nil || !p.hasTables {
			return err
		}
		rows, _ := conn.Query(ctx, `SELECT key, frame FROM epp_journal.messages WHERE registry = $1 AND account = $2 ORDER BY key`, p.registry, p.account)
		messages, err = pgx.CollectRows(rows, pgx.RowToStructByPos[message])
		return err
	})
	return messages, err
}
