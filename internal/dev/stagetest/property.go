package stagetest

import (
	"flag"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

// fixSeed sets -rapid.seed to 1 unless the user chose a seed. Its default, 0, means a random seed.
var fixSeed = sync.OnceValue(func() error {
	if flag.Lookup("rapid.seed").Value.String() != "0" {
		return nil
	}
	return flag.Set("rapid.seed", "1")
})

// Property is [rapid.Check] from a fixed seed, so that a test gives the same
// verdict every time. Explore further with -rapid.seed=N.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if err := fixSeed(); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, property)
}
