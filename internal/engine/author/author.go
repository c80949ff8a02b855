// Package author finds out who is making a run, on which machine, and from which git commit.
package author

import (
	"os"
	"os/user"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/store"
)

// Account gives the user and the host of this process.
func Account() store.Author {
	host, _ := os.Hostname() // it stays empty if it is not known
	return store.Author{User: userName(), Host: host}
}

// userName is the name of the account, or its number if it has none.
func userName() string {
	if current, err := user.Current(); err == nil {
		return current.Username[strings.LastIndex(current.Username, `\`)+1:] // Windows puts a domain first
	}
	if id := os.Getuid(); id >= 0 {
		return "uid " + strconv.Itoa(id)
	}
	return os.Getenv("USERNAME")
}
