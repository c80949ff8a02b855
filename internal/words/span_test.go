package words_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/words"
)

func TestYears(t *testing.T) {
	if got, want := words.Years([]int{1975, 1976, 1977, 1978, 1990, 1992, 1993}), "1975-1978, 1990 and 1992-1993"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSigned(t *testing.T) {
	for number, want := range map[string]string{"0": "0", "0.5": "+0.5", "-12,000": "-12,000"} {
		if got := words.Signed(number); got != want {
			t.Errorf("%s gives %q, want %q", number, got, want)
		}
	}
}
