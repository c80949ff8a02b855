package graph_test

import (
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

const (
	survey   = "stage.survey"
	fitMA    = `stage.fit["MA"]`
	fitGB    = `stage.fit["GB"]`
	sym      = "module.advice.stage.sym"
	msy      = "module.advice.output.msy"
	biomass  = "output.biomass"
	namesake = "output.fit"
)

func assessment() *graph.Pipeline {
	p := &graph.Pipeline{}
	add := func(address string, needs ...*graph.Node) *graph.Node {
		n := &graph.Node{Address: address, Needs: needs}
		p.Nodes = append(p.Nodes, n)
		return n
	}
	index := add(survey)
	ma := add(fitMA, index)
	gb := add(fitGB, index)
	add(msy, add(sym, gb))
	add(biomass, ma, gb)
	add(namesake)
	return p
}

func addresses(nodes []*graph.Node) (list []string) {
	for _, n := range nodes {
		list = append(list, n.Address)
	}
	return list
}

func TestSelectGivesTheTargetsAndTheirNeedsInOrder(t *testing.T) {
	for targets, want := range map[string][]string{
		"":                  {survey, fitMA, fitGB, sym, msy, biomass, namesake},
		"survey":            {survey},
		"fit":               {survey, fitMA, fitGB}, // a stage comes before an output of its name
		"output.fit":        {namesake},
		"stage.fit[GB]":     {survey, fitGB},
		"fit[GB] fit[MA]":   {survey, fitMA, fitGB},
		"biomass":           {survey, fitMA, fitGB, biomass},
		"advice":            {survey, fitGB, sym, msy},
		"sym":               {survey, fitGB, sym},
		"stage.sym":         {survey, fitGB, sym},
		"module.advice.msy": {survey, fitGB, sym, msy},
	} {
		nodes, err := assessment().Select(strings.Fields(targets))
		if err != nil {
			t.Errorf("%q: %v", targets, err)
		}
		check(t, targets, addresses(nodes), want)
	}
}

func TestNamedLeavesOutTheNeeds(t *testing.T) {
	nodes, err := assessment().Named("fit")
	if err != nil {
		t.Fatal(err)
	}
	check(t, "fit", addresses(nodes), []string{fitMA, fitGB})
}

func TestAnUnknownTargetIsAnError(t *testing.T) {
	for target, want := range map[string]string{
		"stage.survy": `The pipeline has no stage.survy. Did you mean "stage.survey"?`,
		"fit[SNE]":    `The pipeline has no fit["SNE"].`,
		"stage":       "The pipeline has no stage.",
	} {
		_, err := assessment().Select([]string{"survey", target})
		diags := graph.ErrorsOf(err)
		if !diags.Has(graph.Invalid) || !strings.HasPrefix(diags[0].Detail, want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
