package store

import (
	"github.com/pecten-engine/pecten/internal/words"
)

// Author says who made a run, on which machine and from which commit. No cache key depends
// on it. A field is empty if it is not known, as in the runs of earlier releases.
type Author struct {
	User string `json:"user,omitempty"`
	Host string `json:"host,omitempty"`
	Checkout
}

// Checkout is the state of a pipeline's folder in git.
type Checkout struct {
	Commit      string `json:"commit,omitempty"`
	Uncommitted *bool  `json:"uncommitted,omitempty"` // nil if git could not be asked
}

// Account is the user and the host, as user@host.
func (a Author) Account() string { return words.Printable(words.Join("@", a.User, a.Host)) }

// CommitText is the start of the commit's hash, and what is known of changes since. It is empty if there is no commit.
func (c Checkout) CommitText() string {
	short := words.Printable(c.Commit[:min(len(c.Commit), 12)])
	switch {
	case c.Commit == "":
		return ""
	case c.Uncommitted == nil:
		return short + " (not checked for changes)"
	case *c.Uncommitted:
		return short + " with uncommitted changes"
	}
	return short
}

// Credit is a phrase such as "by user@host, at commit 4f1c9e2ab301". It is empty if nothing is known.
func (a Author) Credit() string {
	return words.Join(", ", words.Enclose("by ", a.Account(), ""), words.Enclose("at commit ", a.CommitText(), ""))
}
