package survey_test

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/survey"
)

// lingcodStratum is a band of latitude from 55 to 350 m deep, or nil.
func lingcodStratum(depth, latitude float64) *string {
	for band, edges := range map[string][2]float64{"south": {32, 42}, "middle": {42, 46}, "north": {46, 49}} {
		if depth >= 55 && depth < 350 && latitude >= edges[0] && latitude < edges[1] {
			return &band
		}
	}
	return nil
}

// The reference is NWFSC's nwfscSurvey on the same files. It reports the
// median of a lognormal, which is the estimate over √(1 + CV²).
func TestFieldLingcod(t *testing.T) {
	type tow struct {
		Year    int      `col:"year"`
		Tow     string   `col:"tow"`
		Stratum *string  `col:"stratum"`
		Swept   float64  `col:"area_swept_ha"`
		Number  *float64 `col:"number"`
		Kg      float64  `col:"kg"`
	}
	var tows []tow
	for _, r := range stagetest.Rows[struct {
		Year     int      `col:"year"`
		Trawl    string   `col:"trawl_id"`
		Depth    float64  `col:"depth_m"`
		Latitude float64  `col:"latitude_dd"`
		Swept    float64  `col:"area_swept_ha"`
		Number   *float64 `col:"total_catch_numbers"`
		Kg       float64  `col:"total_catch_wt_kg"`
	}](t, stagetest.File(t, stagetest.Shared(t, "field/r-data/catch_nwfsc_combo.rda"))) {
		tows = append(tows, tow{r.Year, r.Trawl, lingcodStratum(r.Depth, r.Latitude), r.Swept, r.Number, r.Kg})
	}
	km2 := map[string]float64{}
	for _, r := range stagetest.Rows[struct {
		Depth    float64 `col:"min_depth_m"`
		Latitude float64 `col:"min_lat_dd"`
		Hectares float64 `col:"area_hectares"`
	}](t, stagetest.File(t, stagetest.Shared(t, "field/r-data/SA3_v2021.1.rda"))) {
		if band := lingcodStratum(r.Depth, r.Latitude); band != nil {
			km2[*band] += r.Hectares / 100
		}
	}

	a := schema.Defaults[survey.Args]()
	a.SweptArea, a.Efficiency = "area_swept_ha", map[string]float64{"all": 1}
	var err error
	if a.Tows, err = schema.Table(tows); err != nil {
		t.Fatal(err)
	}
	if a.Strata, err = pipeline.NewTable(pipeline.TextColumn("stratum", []string{"south", "middle", "north"}, nil),
		pipeline.NumberColumn("area_km2", []float64{km2["south"], km2["middle"], km2["north"]}, nil)); err != nil {
		t.Fatal(err)
	}
	r, said, err := stagetest.Try[survey.Result](t, survey.Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	first, positive, all := r.Index[0], 0, 0
	for _, x := range r.Index {
		positive, all = positive+x.PositiveTows, all+x.Tows
	}
	median := *first.Biomass / math.Hypot(1, *first.BiomassCV)
	t.Logf("%.2f t in %d; %d positive tows of %d; %q", median, first.Year, positive, all, said.Warnings)
	near(t, "biomass in 2003", median, 38565.6, 2e-6)
	if positive != 3606 || all != 6045 {
		t.Errorf("%d positive tows of %d, want 3606 of 6045", positive, all)
	}
}
