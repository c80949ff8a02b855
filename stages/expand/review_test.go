package expand_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/expand"
)

func TestWarnings(t *testing.T) {
	for _, c := range []struct {
		code, text string
		change     func(*expand.Args)
	}{
		{"", "", func(*expand.Args) {}},
		{"data.catch-over-stock[N]", "3674 times the stock", func(a *expand.Args) {
			a.Landings = rows[expand.Landing](t, "year,region,landings\n2011,N,2204622\n2011,S,0")
		}},
		{"argument.unused[incidental]", "no landings", func(a *expand.Args) { a.Incidental = 0.12 }},
		{"argument.unused[efficiency]", "efficiency is not used", func(a *expand.Args) { a.Regions[0].Efficiency, a.Regions[1].Efficiency = new(1.0), new(1.0) }},
		{"argument.unused[outside_allowance]", "every region has its own", func(a *expand.Args) {
			a.Regions = rows[expand.Region](t, "region,area_nm2,outside_allowance\nN,100,0\nS,300,0.2")
			a.OutsideAllowance = 0.1
		}},
		{"estimate.missing[total 2011]", "that total is empty", func(a *expand.Args) { a.Means[0].NPerTow, a.Means[0].NCV = new(1.0), new(0.1) }},
		{"expand.zero-cv[2011]", "is taken as exact", func(a *expand.Args) { a.Means[0].KgCV = new(0.0) }},
	} {
		a := twoRegions(t)
		c.change(&a)
		stagetest.Warns[expand.Result](t, expand.Kind, a, c.code, c.text)
	}
}
