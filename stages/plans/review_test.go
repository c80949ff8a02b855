package plans

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/sams"
)

func TestPlansOfDifferentRegions(t *testing.T) {
	whole := summary(t, 1, 10, 20)
	s, err := pipeline.OpenModel[sams.Summary](sams.SummaryKind, whole)
	if err != nil {
		t.Fatal(err)
	}
	s.Regions = s.Regions[:2]
	part, err := pipeline.NewModel(sams.SummaryKind, s)
	if err != nil {
		t.Fatal(err)
	}
	stagetest.Warns[Result](t, Kind, Args{Plans: map[string]pipeline.Model{"a": whole, "b": part}}, "estimate.not-comparable[b regions]", "a covers GB and MA, but b covers MA")
}
