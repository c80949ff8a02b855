package cpue

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
)

// Each trip's ten hauls have one rate. A year's mean log rate then has the
// variance Σ e²/G² over its own G trips, times the small-sample factor.
func TestClusters(t *testing.T) {
	rows, squares := "year,trip,catch,effort\n", 0.0
	for trip := range 20 {
		e := 0.1 * (float64(trip%10) - 4.5)
		squares += e * e / 2
		rows += strings.Repeat(fmt.Sprintf("%d,%d,%v,1\n", 2000+trip/10, trip, math.Exp(e)), 10)
	}
	a := schema.Defaults[Args]()
	a.Records, a.Terms = stagetest.CSV(t, rows), "factor(year)"
	plain := stagetest.Warns[Result](t, Kind, a, "data.not-independent[cluster]", `cluster = ["trip", "year"]`)
	a.Cluster = []string{"trip", "year"}
	r := stagetest.Warns[Result](t, Kind, a, "")
	if want := math.Sqrt(squares / 100 * 20 / 19 * 199 / 198); math.Abs(r.Coefficients[0].SE-want) > 1e-12 || r.Index[0].Rate != plain.Index[0].Rate || r.Index[0].CV < 3*plain.Index[0].CV {
		t.Errorf("want an SE of %g; got %+v and %+v", want, r.Coefficients[0], r.Index[0])
	}
	a.Records = stagetest.CSV(t, rows+"2002,20,2205,1")
	stagetest.Warns[Result](t, Kind, a, "data.suspect-unit[rate 2002]", "a factor of over 50")
	a.Cluster = []string{"year"}
	stagetest.Refuses(t, Kind, a, "data.too-few", "fewer than 5 clusters")
}
