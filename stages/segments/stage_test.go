package segments_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/segments"
	"github.com/pecten-engine/pecten/stages/stock"
)

// The track turns after c, so d is 800 m along it though only 583 m from a. f is 3 km on.
const images = `year,image,time,x,y,depth,altitude,field_of_view,latitude,poor
2013,a,1,500000,4000000,50,2,1,41,false
2013,b,2,500200,4000000,55,4.1,9,41,false
2013,c,3,500500,4000000,60,4,3,41,false
2013,d,4,500500,4000300,60,2,2,41,false
2013,e,5,500500,4000900,60,2,2,41,true
2013,f,6,500500,4003900,70,2,0.5,41,false
`

const scallops = `year,image,height,width,number
2013,a,100,,2
2013,a,39.9,,1
2013,b,90,,1
2013,c,,100,1
2013,c,,,4
2013,f,40,,1
`

func example(t *testing.T) segments.Args {
	t.Helper()
	args := schema.Defaults[segments.Args]()
	args.Images = stagetest.Rows[segments.Image](t, stagetest.CSV(t, images))
	args.Scallops = stagetest.Rows[segments.Scallop](t, stagetest.CSV(t, scallops))
	args.Unmeasured = "small"
	return args
}

// Worked by hand from equations 4.1, 5.15 and 5.16 of NEFSC (2014), appendix B6.
func TestWorkedExample(t *testing.T) {
	args := example(t)
	args.Weight, args.WeightLatitude = &stock.Weight{Intercept: 14.38, Slope: 2.826, Depth: -0.529}, -5.98
	slices.Reverse(args.Images)
	r := stagetest.Run[segments.Result](t, segments.Kind, args)
	want := segments.Count{Year: 2013, Segments: 3, Gaps: 1, Images: 4, PoorImages: 1, HighImages: 1, Scallops: 4, FromWidth: 1, Small: 1, Unmeasured: 4, Unseen: 1}
	if r.Counts[0] != want {
		t.Fatalf("got %+v", r.Counts[0])
	}
	grams := func(height, depth float64) float64 {
		return math.Exp(14.38 + 2.826*math.Log(height) - 0.529*math.Log(depth) - 5.98*math.Log(41))
	}
	first := r.Segments[0]
	for name, pair := range map[string][2]float64{
		"height from width": {r.Heights[1].Height, 103.436},
		"x":                 {first.X, 500375},
		"depth":             {first.Depth, 57.5},
		"density":           {first.Density, 3.0 / 4},
		"SD":                {first.DensitySD, (2 - 1.0/3) / math.Sqrt2},
		"biomass":           {*first.BiomassDensity, (2*grams(100, 50) + grams(103.436, 60)) / 4},
		"empty segment":     {r.Segments[1].Density, 0},
		"last segment":      {r.Segments[2].Density, 2},
	} {
		if !(math.Abs(pair[0]-pair[1]) <= 1e-9) {
			t.Errorf("%s: got %v, want %v", name, pair[0], pair[1])
		}
	}
}

func TestTracksAndYearsAreKeptApart(t *testing.T) {
	args := example(t)
	args.Images[2].Track, args.Images[3].Year = "second", 2012
	r := stagetest.Run[segments.Result](t, segments.Kind, args)
	if len(r.Segments) != 4 || r.Segments[0].Year != 2012 || r.Segments[1].Density != 2 || r.Segments[1].BiomassDensity != nil {
		t.Errorf("got %+v", r.Segments)
	}
}

// Heights in cm would otherwise pass as an empty bottom.
func TestYearWithoutScallopsIsWarnedOf(t *testing.T) {
	args := example(t)
	args.Scallops, args.Scallops[0].Height = args.Scallops[:1], new(10.0)
	stagetest.Warns[segments.Result](t, segments.Kind, args, "segments.no-scallops[2013]", "every density is zero (2 are below")
}

func TestErrors(t *testing.T) {
	for want, spoil := range map[[2]string]func(a *segments.Args){
		{"table.bad-value", "line 6 has no height and no width"}:        func(a *segments.Args) { a.Unmeasured = "error" },
		{"table.missing-row", "match no image in 1 row: test.csv line"}: func(a *segments.Args) { a.Scallops[0].Image = "A" },
		{"table.repeated-row", `are both image "a" of 2013`}:            func(a *segments.Args) { a.Images[1].Image = "a" },
		{"table.bad-value", "has a time"}:                               func(a *segments.Args) { a.Images[1].Time = nil },
		{"table.no-rows", "5 are above max_altitude"}:                   func(a *segments.Args) { a.MaxAltitude = 1 },
		{"data.impossible", "a width of 5000 mm"}:                       func(a *segments.Args) { a.Scallops[3].Width = new(5000.0) },
		{"argument.conflict", "no scallop is below a min_size of 0"}:    func(a *segments.Args) { a.MinSize = 0 },
		{"argument.missing", "Set weight too"}:                          func(a *segments.Args) { a.WeightLatitude = 1 },
		{"table.bad-value", "line 2 has no latitude"}:                   func(a *segments.Args) { a.Weight, a.WeightLatitude, a.Images[0].Latitude = &stock.Weight{}, 1, nil },
		{"unit.wrong", "longitudes and latitudes"}:                      func(a *segments.Args) { a.Images, a.Images[0].X, a.Images[0].Y = a.Images[:1], -73, 39 },
	} {
		args := example(t)
		spoil(&args)
		stagetest.Refuses(t, segments.Kind, args, want[:]...)
	}
}
