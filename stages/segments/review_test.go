package segments_test

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/segments"
)

func TestMistakesAndBareTracks(t *testing.T) {
	for want, change := range map[[2]string]func(i int, image *segments.Image, s *segments.Scallop){
		{}: func(int, *segments.Image, *segments.Scallop) {},
		{"data.suspect-unit[field_of_view]", "which no lens gives"}:     func(_ int, image *segments.Image, _ *segments.Scallop) { image.FieldOfView *= 1e4 },
		{"data.suspect-unit[position 0]", "x and y are in m"}:           func(_ int, image *segments.Image, _ *segments.Scallop) { image.X, image.Y = image.X/1000, image.Y/1000 },
		{"data.suspect-unit[the largest size in 0]", "sizes are in mm"}: func(_ int, _ *segments.Image, s *segments.Scallop) { s.Height = new(1000.0) },
		{"table.unused-rows[images 0]", "altitudes are in m"}:           func(i int, image *segments.Image, _ *segments.Scallop) { image.Altitude += float64(i % 4 * 3) },
		{"segments.many-gaps[0]", "299 of 300"}:                         func(i int, image *segments.Image, _ *segments.Scallop) { image.Y += float64(i % 2 * 5000) },
		{"segments.bare-track[0 b]", "track b has no row"}: func(i int, image *segments.Image, s *segments.Scallop) {
			if i >= 150 {
				image.Track, s.Image = "b", "0"
			}
		},
	} {
		a := schema.Defaults[segments.Args]()
		for i := range 300 {
			image := segments.Image{Image: fmt.Sprint(i), Track: "a", X: 5e5 + 50*float64(i), Y: 4e6, Depth: 50, Altitude: 2, FieldOfView: 1}
			s := segments.Scallop{Image: image.Image, Height: new(100.0), Number: 1}
			change(i, &image, &s)
			a.Images = append(a.Images, image)
			a.Scallops = append(a.Scallops, s)
		}
		stagetest.Warns[segments.Result](t, segments.Kind, a, want[:]...)
	}
}

// A count under another name would make every row one scallop.
func TestMisnamedCount(t *testing.T) {
	var remarks pipeline.Remarks
	scallops := stagetest.CSV(t, "year,image,height,count\n2013,a,100,3\n")
	schema.ReportColumns(&remarks, "scallops", scallops, schema.Fields(reflect.TypeFor[segments.Scallop]()))
	stagetest.WantWarning(t, remarks, "table.unused-column[count]", `reads "number"`)
}
