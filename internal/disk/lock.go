package disk

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"runtime"
	"time"

	"github.com/gofrs/flock"
)

// lockInterval is the pause between two attempts to take a lock.
const lockInterval = 20 * time.Millisecond

// Lock waits until no other process has a lock on a file, which it creates if necessary.
// The operating system releases every lock when its process ends.
func Lock(ctx context.Context, path string) (release func(), err error) {
	return releaser(lock(ctx, path, (*flock.Flock).TryLockContext))
}

// LockShared is [Lock] for a lock that many may have at once.
func LockShared(ctx context.Context, path string) (release func(), err error) {
	return releaser(lock(ctx, path, (*flock.Flock).TryRLockContext))
}

func releaser(l *flock.Flock, err error) (func(), error) {
	if err != nil {
		return nil, err
	}
	return func() { _ = l.Close() }, nil
}

// LockAndRemove is [Lock] for a file among the user's own: releasing the lock removes the file.
func LockAndRemove(ctx context.Context, path string) (release func(), err error) {
	for range maxLockAttempts {
		var l *flock.Flock
		l, err = lock(ctx, path, (*flock.Flock).TryLockContext)
		switch {
		case runtime.GOOS == "windows" && err == nil:
			// Windows removes the file only if nobody has it open, and so never while another has the lock.
			return func() { _ = errors.Join(l.Close(), os.Remove(path)) }, nil
		case runtime.GOOS == "windows": // a file cannot be opened while it is being removed
			time.Sleep(lockInterval)
		case err != nil:
			return nil, err
		case isStillNamed(l):
			return func() { _ = errors.Join(os.Remove(path), l.Close()) }, nil
		default: // the last owner removed the file while this process was opening it
			err = errors.Join(fs.ErrNotExist, l.Close())
		}
	}
	return nil, err
}

// isStillNamed reports whether a lock's path leads to the file that is locked.
func isStillNamed(l *flock.Flock) bool {
	locked, lockedErr := l.Stat()
	named, namedErr := os.Stat(l.Path())
	return lockedErr == nil && namedErr == nil && os.SameFile(locked, named)
}

// maxLockAttempts limits how often a lock's file is made again after another process has removed it.
const maxLockAttempts = 20

// locker is the method that takes an exclusive lock, or the one that takes a shared lock.
type locker func(*flock.Flock, context.Context, time.Duration) (bool, error)

// lock creates the file if it is missing, and locks it.
func lock(ctx context.Context, path string, take locker) (l *flock.Flock, err error) {
	for range maxLockAttempts {
		l, err = lockExisting(ctx, path, take)
		if !errors.Is(err, fs.ErrNotExist) {
			return l, err
		}
		if err := WriteNew(path, nil, 0o666); err != nil && !errors.Is(err, fs.ErrExist) {
			return nil, err
		}
	}
	return nil, err
}

// lockExisting opens the file for writing if it may, because NFS grants an exclusive lock
// only then. Other file systems also grant it to a user who may only read the file.
func lockExisting(ctx context.Context, path string, take locker) (*flock.Flock, error) {
	l := flock.New(path, flock.SetFlag(os.O_RDWR))
	_, err := take(l, ctx, lockInterval)
	if err == nil || errors.Is(err, fs.ErrNotExist) || ctx.Err() != nil {
		return l, err
	}
	l = flock.New(path, flock.SetFlag(os.O_RDONLY))
	if _, readErr := take(l, ctx, lockInterval); readErr == nil || errors.Is(readErr, fs.ErrNotExist) {
		return l, readErr
	}
	return nil, err
}
