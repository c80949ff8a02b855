package store

import (
	"context"
	"os"

	"github.com/pecten-engine/pecten/internal/disk"
)

// Use creates the catalog if need be, and keeps gc out of it until release is called.
func (c *Catalog) Use(ctx context.Context) (release func(), err error) {
	if c.spare != "" { // Borrow has done all that can be done
		return func() {}, nil
	}
	if release, err = c.lock(ctx, "gc", disk.LockShared); err != nil {
		return nil, err
	}
	if _, err := os.Stat(c.path("format")); err != nil {
		if err := c.WriteFile(c.path("format"), formatFile()); err != nil {
			release()
			return nil, err
		}
		// The catalog hides itself from git. A pattern in the user's .gitignore could hide more than that.
		_ = disk.WriteNew(c.path(".gitignore"), []byte("*\n"), 0o666)
	}
	return release, nil
}

// Borrow is [Catalog.Use] for work that records no run, and it needs only read access. The
// catalog that it returns keeps what it cannot write in a temporary folder, until release is called.
func (c *Catalog) Borrow(ctx context.Context) (borrowed *Catalog, release func(), err error) {
	spare, err := os.MkdirTemp("", "pecten-cache-")
	if err != nil { // the catalog itself must then be writable
		release, err = c.Use(ctx)
		return c, release, err
	}
	unlock, err := c.Use(ctx)
	if err != nil { // if gc now removes an object, reading it is an error and never a wrong number
		unlock = func() {}
	}
	release = func() {
		unlock()
		_ = disk.RemoveAll(spare)
	}
	return &Catalog{dir: c.dir, pipeline: c.pipeline, spare: spare}, release, nil
}

// Lock waits until no other process holds the named lock.
func (c *Catalog) Lock(ctx context.Context, name string) (release func(), err error) {
	return c.lock(ctx, name, disk.Lock)
}

func (c *Catalog) lock(ctx context.Context, name string, take func(context.Context, string) (func(), error)) (release func(), err error) {
	err = disk.MkdirAll(c.path("locks"))
	if err == nil {
		release, err = take(ctx, c.path("locks", name))
	}
	switch {
	case err == nil:
		return release, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	}
	return nil, c.writeError(err)
}
