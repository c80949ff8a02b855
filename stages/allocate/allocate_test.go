package allocate_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/allocate"
)

const strata = "stratum,area_nm2,mean,sd,tows\nA,100,10,30,4\nB,300,5,5,10\nC,100,0,5,1\n"

func args(t *testing.T, table, method string, stations int) allocate.Args {
	return allocate.Args{Strata: stagetest.Rows[allocate.Stratum](t, stagetest.CSV(t, table)), Method: method, Stations: stations, Minimum: 2}
}

// The proportional cases divide exactly. For francis, C needs one station; then
// the gains in thousands are 50, 33, 24 and 18 for A, and 20 and 17 for B.
func TestMethods(t *testing.T) {
	for _, c := range []struct {
		method   string
		stations int
		want     []int
	}{
		{"area", 50, []int{10, 30, 10}},
		{"neyman", 50, []int{30, 15, 5}},
		{"density", 52, []int{20, 30, 2}},
		{"francis", 5, []int{3, 1, 1}},
	} {
		var got []int
		for _, h := range stagetest.Run[allocate.Result](t, allocate.Kind, args(t, strata, c.method, c.stations)).Strata {
			got = append(got, h.Stations)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s gives %v, want %v", c.method, got, c.want)
		}
	}
}

// The reference is the least CV over every possible allocation.
func TestNeymanIsOptimal(t *testing.T) {
	stagetest.Property(t, func(r *rapid.T) {
		n := rapid.IntRange(6, 30).Draw(r, "stations")
		a := args(t, strata, "neyman", n)
		var v [3]float64
		for h := range a.Strata {
			a.Strata[h].SD = new(rapid.Float64Range(0.1, 100).Draw(r, "sd"))
			w := a.Strata[h].Area * *a.Strata[h].SD
			v[h] = w * w
		}
		least := math.Inf(1)
		for i := 2; i <= n-4; i++ {
			for j := 2; i+j <= n-2; j++ {
				least = min(least, math.Sqrt(v[0]/float64(i)+v[1]/float64(j)+v[2]/float64(n-i-j))/2500)
			}
		}
		if s := stagetest.Run[allocate.Result](t, allocate.Kind, a).Summary[0]; math.Abs(*s.CV/least-1) > 1e-12 || *s.AreaCV < least*(1-1e-12) || s.Total != n {
			r.Fatalf("CV %g, by area %g, least %g", *s.CV, *s.AreaCV, least)
		}
	})
}

func TestErrors(t *testing.T) {
	for want, a := range map[[2]string]allocate.Args{
		{"argument.conflict", "takes 6 stations, but there are 5"}:       args(t, strata, "area", 5),
		{"table.bad-value", "line 5: stratum D has no sd"}:               args(t, strata+"D,1,1,,1", "neyman", 50),
		{"table.bad-value", "stratum D has no tows"}:                     args(t, strata+"D,1,1,1,", "francis", 50),
		{"table.repeated-row", "Stratum A is at test.csv line 2 and at"}: args(t, strata+"A,1,1,1,1", "area", 50),
		{"table.no-rows", "The table of strata has no rows"}:             {Method: "area", Stations: 5, Minimum: 2},
		{"table.no-rows", "No stratum has a weight above zero"}:          args(t, "stratum,area_nm2,mean\nA,1,0", "density", 50),
	} {
		stagetest.Refuses(t, allocate.Kind, a, want[:]...)
	}
}
