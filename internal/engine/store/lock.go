package store

import (
	"context"
	"os"
	"time"

	"github.com/gofrs/flock"
)

// Use creates the catalog if need be, and keeps gc out of it until release is
// called. The operating system drops every lock when its process ends.
func (c *Catalog) Use(ctx context.Context) (release func(), err error) {
	if release, err = c.lock(ctx, "gc", (*flock.Flock).TryRLockContext); err != nil {
		return nil, err
	}
	if _, err := os.Stat(c.path("format")); err != nil {
		if err := c.WriteFile(c.path("format"), formatFile()); err != nil {
			release()
			return nil, err
		}
		// The catalog hides itself from git. A pattern in the user's .gitignore could hide more than that.
		if _, err := os.Stat(c.path(".gitignore")); err != nil {
			_ = os.WriteFile(c.path(".gitignore"), []byte("*\n"), 0o666)
		}
	}
	return release, nil
}

// Lock waits until no other process holds the named lock.
func (c *Catalog) Lock(ctx context.Context, name string) (release func(), err error) {
	return c.lock(ctx, name, (*flock.Flock).TryLockContext)
}

func (c *Catalog) lock(ctx context.Context, name string, take func(*flock.Flock, context.Context, time.Duration) (bool, error)) (func(), error) {
	if err := os.MkdirAll(c.path("locks"), 0o777); err != nil {
		return nil, c.writeError(err)
	}
	// NFS grants an exclusive lock only on a file that is open for writing.
	l := flock.New(c.path("locks", name), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	if _, err := take(l, ctx, 20*time.Millisecond); err != nil {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, c.writeError(err)
	}
	return func() { _ = l.Close() }, nil
}
