package catchatage

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/files/lowestoft"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/simulate"
)

type files map[string][]byte

// read takes a folder as the example's inputs do.
func read(tb testing.TB, folder lowestoft.Folder) (Args, error) {
	tb.Helper()
	a := schema.Defaults[Args]()
	data, _, err := folder.Read(lowestoft.Data)
	if err != nil {
		return a, err
	}
	config, _, err := folder.Read(lowestoft.Config)
	if err == nil {
		a.Data, a.Config = stagetest.Rows[Datum](tb, data), stagetest.Rows[Setting](tb, config)
	}
	return a, err
}

func (f files) folder() lowestoft.Folder {
	return lowestoft.Folder{Name: "stock", Paths: slices.Sorted(maps.Keys(f)), Open: func(name string) ([]byte, error) { return f[name], nil }}
}

// simulated draws a stock, with the arguments of the example's.
func simulated(tb testing.TB, s simulate.AgeStock, seed int) (Args, simulate.AgeTruth) {
	tb.Helper()
	drawn, truth := s.Draw(pipeline.Stream(21, seed))
	a, err := read(tb, files(drawn).folder())
	if err != nil {
		tb.Fatal(err)
	}
	a.FbarAges = []int{min(3, s.Ages), min(5, s.Ages)}
	return a, truth
}

// smallStock is quick to fit.
func smallStock() simulate.AgeStock {
	s := simulate.ExampleAgeStock()
	s.Years, s.Ages, s.Surveys[0].Ages = 25, 5, 4
	return s
}

func near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		tb.Errorf("%s is %.10g, want %.10g within %g of it", what, got, want, tolerance)
	}
}

func says(tb testing.TB, err error, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		stagetest.WantError(tb, err, part)
	}
}

func (r Result) parameter(tb testing.TB, natural string) Parameter {
	tb.Helper()
	i := slices.IndexFunc(r.Parameters, func(p Parameter) bool { return p.Natural == natural })
	if i < 0 {
		tb.Fatalf("no parameter %s in %v", natural, r.Parameters)
	}
	return r.Parameters[i]
}
