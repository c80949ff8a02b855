package words_test

import (
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/words"
)

func TestCompare(t *testing.T) {
	want := []string{"", "01", "1", "2", "2a", "10", "B", "B2", "B10", "B10x"}
	got := slices.Clone(want)
	slices.Reverse(got)
	slices.SortFunc(got, words.Compare)
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
