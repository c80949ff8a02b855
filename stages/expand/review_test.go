package expand_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/expand"
)

func TestWarnings(t *testing.T) {
	for want, change := range map[string]func(*expand.Args){
		"": func(*expand.Args) {},
		"The catch of N is up to 3674 times the stock, in 2011": func(a *expand.Args) {
			a.Landings = rows[expand.Landing](t, "year,region,landings\n2011,N,2204622\n2011,S,0")
		},
		"catch_cv are not used":  func(a *expand.Args) { a.Incidental = 0.12 },
		"efficiency is not used": func(a *expand.Args) { a.Regions[0].Efficiency, a.Regions[1].Efficiency = new(1.0), new(1.0) },
		"that total is null":     func(a *expand.Args) { a.Means[0].NPerTow, a.Means[0].NCV = new(1.0), new(0.1) },
		"is taken as exact":      func(a *expand.Args) { a.Means[0].KgCV = new(0.0) },
	} {
		a := twoRegions(t)
		change(&a)
		stagetest.Warns[expand.Result](t, expand.Kind, a, want)
	}
}
