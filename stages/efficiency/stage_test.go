package efficiency_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/efficiency"
)

// The stage's own simulations centre on the fit they are drawn from, to four
// standard errors of the mean for each of the eight parameters.
func TestSimulations(t *testing.T) {
	a := paperSized(t, 0)
	a.Candidates, a.Simulations = []string{"M5"}, 8
	r := stagetest.Run[efficiency.Result](t, efficiency.Kind, a)
	if len(r.Study) != 8 {
		t.Fatalf("the study has %d parameters, want 8", len(r.Study))
	}
	for i, b := range r.Study {
		if limit := 4 * *r.Parameters[i].SE / math.Sqrt(8) / b.Value; b.Fits != 8 || math.Abs(*b.Bias) > limit {
			t.Errorf("%s has %d fits and a bias of %.3f, over %.3f", b.Parameter, b.Fits, *b.Bias, limit)
		}
	}
}

func TestSimulatedSelectionIsTheSameOnTwoCores(t *testing.T) {
	a := paperSized(t, 0)
	a.Candidates, a.Simulations, a.SimulateSelection = []string{"M1", "M2"}, 2, true
	r := stagetest.Run[efficiency.Result](t, efficiency.Kind, a)
	if len(r.Replicates) != 2 {
		t.Fatalf("there are %d replicates, want 2", len(r.Replicates))
	}
	if slices.ContainsFunc(r.Replicates, func(r efficiency.Replicate) bool { return *r.Best != "M2" }) {
		t.Error("AIC chose Poisson images for patchy ones")
	}
	parallel, err := efficiency.Kind.Call(stagetest.Env(t, 2), reflect.ValueOf(a))
	if err != nil || !reflect.DeepEqual(parallel.Interface(), r) {
		t.Errorf("two cores give another result (error: %v)", err)
	}
}

// Where every image at a station has the same count, there is no patchiness
// to estimate. The patchy models must end at their bounds and say so.
func TestEvenImagesReachABound(t *testing.T) {
	tows, images := "station,bottom,count,area\n", "station,area,count,images\n"
	for i := range 12 {
		tows += fmt.Sprintf("%d,sand,%d,1000\n", i, (300+40*(i*5%7))*(i+1))
		images += fmt.Sprintf("%d,1,%d,50\n", i, i+1)
	}
	a := arguments(t, tows, images)
	a.Bottoms, a.Candidates = []string{"sand"}, []string{"M1", "M2", "M3"}
	r, remarks, err := stagetest.Try[efficiency.Result](t, efficiency.Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	if r.Candidates[0].Name != "M1" || !strings.Contains(fmt.Sprint(remarks.Warnings), "at a bound: image_shape") {
		t.Errorf("%s is chosen, with the warnings %q", r.Candidates[0].Name, remarks.Warnings)
	}
}

func TestFouledTowIsReported(t *testing.T) {
	a := paperSized(t, 0)
	a.Candidates = []string{"M2"}
	richest := slices.MaxFunc(a.Stations, func(a, b efficiency.Station) int { return a.Count - b.Count })
	a.Stations[slices.IndexFunc(a.Stations, func(s efficiency.Station) bool { return s.Station == richest.Station })].Count = 0
	stagetest.Warns[efficiency.Result](t, efficiency.Kind, a, "data.outlier", "these stations: "+richest.Station+".")
}

func TestAreasInOtherUnitsAreReported(t *testing.T) {
	for factor, want := range map[float64]string{10.76: "on sand is only 0.0", 0.1: "caught more than the camera saw"} {
		a := paperSized(t, 0)
		a.Candidates = []string{"M1"}
		for i := range a.Stations {
			a.Stations[i].Area *= factor
		}
		stagetest.Warns[efficiency.Result](t, efficiency.Kind, a, "data.suspect-unit[q sand]", want)
	}
}

func TestMessages(t *testing.T) {
	const tows, images = "station,bottom,count,area\na,sand,10,100\nb,gravel,20,100\n", "station,image,count,area\na,1,1,1\nb,1,2,1\n"
	for _, c := range []struct{ tows, images, code, want string }{
		{tows + "c,sand,5,100\n", images, "table.missing-row", "no image for station c at test.csv line 4"},
		{strings.Replace(tows, "gravel", "sand", 1), images, "argument.no-match", "No station is on gravel"},
		{strings.Replace(tows, "gravel", "Gravel", 1), images, "argument.no-match", `bottoms does not list "Gravel" at test.csv line 3`},
		{tows + "a,sand,5,100\n", images, "table.repeated-row", "a at test.csv line 2 and test.csv line 4"},
		{tows, images + "z,1,1,1\n", "table.missing-row", "not in stations: z at test.csv line 4"},
		{tows, images + "a,1,1,1\n", "table.repeated-row", "repeat an earlier one of their station: 1 at test.csv line 4"},
		{strings.Replace(tows, ",20,", ",0,", 1), images, "fit.not-determined", "On gravel, the dredge or the camera found nothing"},
	} {
		stagetest.Refuses(t, efficiency.Kind, arguments(t, c.tows, c.images), c.code, c.want)
	}
}

func TestUnconvergedFitFails(t *testing.T) {
	a := paperSized(t, 0)
	a.Candidates, a.MaxIterations = []string{"M5"}, 1
	stagetest.Refuses(t, efficiency.Kind, a, "fit.not-converged", `The candidate "M5" did not converge`)
}
