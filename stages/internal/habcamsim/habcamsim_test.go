package habcamsim

import (
	"bytes"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
)

func TestShippedFilesAreCurrent(t *testing.T) {
	files := Files()
	if len(files) != 2 {
		t.Fatal("want a file of segments and a file of cells")
	}
	for name, want := range files {
		got, err := os.ReadFile(stagetest.Path("examples/habcam/data/" + name))
		if err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s is not what the generator writes (%v); run go generate ./stages/internal/habcamsim", name, err)
		}
	}
}

// The values are the spherical variogram's at 0.05, 0.5 and 1.5 ranges.
func TestFieldHasItsVariogram(t *testing.T) {
	field := gaussianField(Pattern{Range: 2000, Nugget: 0.5}, pipeline.Stream(1, 0))
	for pixels, want := range map[int]float64{1: 0.5375, 10: 0.84375, 30: 1} {
		n := len(field) - pixels*columns
		got := math.Pow(floats.Distance(field[:n], field[pixels*columns:], 2), 2) / 2 / float64(n)
		if !(math.Abs(got-want) <= 0.03) {
			t.Errorf("at %d pixels the semivariance is %.3f, want %.3f", pixels, got, want)
		}
	}
}
