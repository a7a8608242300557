package harness

import (
	"context"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"os"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/stretchr/testify/require"

	"workspaced/internal/devmode/database"
	"workspaced/internal/postgres"
)

const templateName = "migrated"

// majorVariable names the major version that a run is meant for. On any other, no test gets a database.
const majorVariable = "WORKSPACED_TEST_POSTGRES_MAJOR"

// Postgres is a PostgreSQL server that hands out databases.
type Postgres struct {
	server    *database.Server
	admin     *pgxpool.Pool // creates and drops the databases
	template  func() error
	databases atomic.Int64
}

var sharedPostgres = once(func() (*Postgres, func() error, error) {
	p, err := startPostgres(context.Background(), database.Options{})
	if err != nil {
		return nil, nil, err
	}
	return p, p.close, nil
})

// NewPostgres starts a server for one test alone, which may stop it.
func NewPostgres(t testing.TB) *Postgres {
	t.Helper()
	return newPostgres(t, database.Options{})
}

// NewPostgresWithTLS is NewPostgres with a certificate and its key, in PEM. It accepts plain connections too.
func NewPostgresWithTLS(t testing.TB, certificate, key []byte) *Postgres {
	t.Helper()
	return newPostgres(t, database.Options{
		Parameters: map[string]string{"ssl": "on"},
		Files:      map[string][]byte{"server.crt": certificate, "server.key": key},
	})
}

func newPostgres(t testing.TB, options database.Options) *Postgres {
	t.Helper()
	p, err := startPostgres(t.Context(), options)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, p.close()) })
	return p
}

func startPostgres(ctx context.Context, options database.Options) (*Postgres, error) {
	// Commits still reach the operating system, so they outlive a crash of PostgreSQL.
	parameters := map[string]string{
		"fsync":            "off",
		"full_page_writes": "off",
		"max_connections":  "500",
	}
	maps.Copy(parameters, options.Parameters)
	options.Parameters = parameters
	server, err := database.Start(ctx, options)
	if err != nil {
		return nil, err
	}
	p := &Postgres{server: server}
	if p.admin, err = openAdmin(ctx, server); err != nil {
		return nil, errors.Join(err, server.Close())
	}
	err = p.checkMajor(ctx, os.Getenv(majorVariable))
	if err == nil && options.Primary == nil {
		err = p.makePasswordCheap(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, p.close())
	}
	p.template = sync.OnceValue(func() error {
		if err := p.exec("CREATE DATABASE " + templateName); err != nil {
			return err
		}
		return migrate(context.Background(), server.URL(templateName))
	})
	return p, nil
}

func openAdmin(ctx context.Context, server *database.Server) (*pgxpool.Pool, error) {
	config, err := pgxpool.ParseConfig(server.URL("postgres"))
	if err != nil {
		return nil, err
	}
	config.ShouldPing = func(context.Context, pgxpool.ShouldPingParams) bool { return true } // A test may have restarted the server.
	return pgxpool.NewWithConfig(ctx, config)
}

func (p *Postgres) close() error {
	p.admin.Close()
	return p.server.Close()
}

// makePasswordCheap stores the same password with one round of hashing in place of 4,096, which every
// connection would repeat. The password is random, so the rounds add nothing.
func (p *Postgres) makePasswordCheap(ctx context.Context) error {
	const salt = "salt of the harness"
	salted, err := pbkdf2.Key(sha256.New, p.admin.Config().ConnConfig.Password, []byte(salt), 1, sha256.Size)
	if err != nil {
		return err
	}
	key := func(name string) []byte {
		mac := hmac.New(sha256.New, salted)
		mac.Write([]byte(name))
		return mac.Sum(nil)
	}
	stored, encode := sha256.Sum256(key("Client Key")), base64.StdEncoding.EncodeToString
	_, err = p.admin.Exec(ctx, fmt.Sprintf(`ALTER ROLE CURRENT_USER PASSWORD 'SCRAM-SHA-256$1:%s$%s:%s'`,
		encode([]byte(salt)), encode(stored[:]), encode(key("Server Key"))))
	return err
}

// checkMajor asks the running server, since one that cannot be run is passed over for the next that is installed.
func (p *Postgres) checkMajor(ctx context.Context, want string) error {
	if want == "" {
		return nil
	}
	var major string
	if err := p.admin.QueryRow(ctx, `SELECT (current_setting('server_version_num')::int / 10000)::text`).Scan(&major); err != nil {
		return err
	}
	if major != want {
		return fmt.Errorf("%s is %s, but the server from %s is PostgreSQL %s", majorVariable, want, p.server.BinDir(), major)
	}
	return nil
}

// StopImmediately stops the server with no checkpoint, as a crash would.
func (p *Postgres) StopImmediately() { p.server.StopImmediately() }

// Restart starts the server again on the same port, and waits out its recovery.
func (p *Postgres) Restart(t testing.TB) {
	t.Helper()
	require.NoError(t, p.server.Restart(t.Context()))
}

// NewDatabase returns a migrated database on this server.
func (p *Postgres) NewDatabase(t testing.TB) *Database {
	t.Helper()
	require.NoError(t, p.template(), "migrate the template database")
	return p.clone(t, templateName)
}

// NewEmptyDatabase returns a database on this server that no migration has touched.
func (p *Postgres) NewEmptyDatabase(t testing.TB) *Database {
	t.Helper()
	return p.clone(t, "template0")
}

func (p *Postgres) clone(t testing.TB, template string) *Database {
	t.Helper()
	name := fmt.Sprintf("test_%d", p.databases.Add(1))
	require.NoError(t, p.exec("CREATE DATABASE "+name+" TEMPLATE "+template))
	url := p.server.URL(name)
	pool, err := pgxpool.New(context.Background(), url)
	require.NoError(t, err)
	t.Cleanup(func() {
		pool.Close()
		// This only frees disk early, and fails where the test stopped the server.
		_ = p.exec("DROP DATABASE " + name + " WITH (FORCE)")
	})
	return &Database{URL: url, Pool: pool, t: t}
}

func migrate(ctx context.Context, url string) error {
	db, err := postgres.Open(ctx, url, nil)
	if err != nil {
		return err
	}
	defer db.Close()
	return db.Migrate(ctx, slog.New(slog.DiscardHandler))
}

func (p *Postgres) exec(statement string) error {
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	defer cancel()
	_, err := p.admin.Exec(ctx, statement)
	return err
}

// Database belongs to one test. Replicas are servers and processes started on the same one.
type Database struct {
	URL  string
	Pool *pgxpool.Pool

	t testing.TB
}

// NewDatabase returns a migrated database on the PostgreSQL that the package's tests share.
func NewDatabase(t testing.TB) *Database {
	t.Helper()
	return sharedPostgres(t).NewDatabase(t)
}

// NewEmptyDatabase is NewDatabase without the migrations.
func NewEmptyDatabase(t testing.TB) *Database {
	t.Helper()
	return sharedPostgres(t).NewEmptyDatabase(t)
}

// Exec runs a statement with $1 parameters, and returns how many rows it affected.
func (d *Database) Exec(statement string, args ...any) int64 {
	d.t.Helper()
	tag, err := d.Pool.Exec(d.t.Context(), statement, args...)
	require.NoError(d.t, err)
	return tag.RowsAffected()
}

// Int returns a query's one number, such as a count.
func (d *Database) Int(query string, args ...any) (value int) {
	d.t.Helper()
	require.NoError(d.t, d.Pool.QueryRow(d.t.Context(), query, args...).Scan(&value))
	return value
}

// Strings returns a query's one column of text.
func (d *Database) Strings(query string, args ...any) []string {
	d.t.Helper()
	rows, err := d.Pool.Query(d.t.Context(), query, args...)
	require.NoError(d.t, err)
	values, err := pgx.CollectRows(rows, pgx.RowTo[string])
	require.NoError(d.t, err)
	return values
}
