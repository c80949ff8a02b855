package projection

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/harvest"
)

func TestEachOptionWithAHighFWarns(t *testing.T) {
	s := Schedule{FirstYear: 2020, Options: []Option{
		{Name: "catch", Takes: []Take{{Amount: 500}, {Amount: 500}}},
		{Name: "high", Takes: []Take{{ByF: true, Amount: 0.2}, {ByF: true, Amount: 30}}},
		{Name: "low", Takes: []Take{{ByF: true, Amount: 10}, {ByF: true, Amount: 0.1}}},
	}}
	env := stagetest.Env(t, 1)
	s.warnOfPercentages(env)
	stagetest.WantWarning(t, env.Remarks(), "data.high-f[high]", "in 2021 is 30")
	stagetest.WantWarning(t, env.Remarks(), "data.high-f[low]", "in 2020 is 10")
	if warnings := env.Remarks().Warnings; len(warnings) != 2 {
		t.Errorf("got %q", warnings)
	}
}

func TestAnOptionThatMissesItsCatchWarnsOnce(t *testing.T) {
	env := stagetest.Env(t, 1)
	warnOfShortfall(env, []harvest.Year{
		{Option: "low", Year: 2020, PShort: new(0.05)},
		{Option: "high", Year: 2020, PShort: new(0.2)},
		{Option: "high", Year: 2021, PShort: new(0.6)},
	})
	stagetest.WantWarning(t, env.Remarks(), "projection.catch-not-reached[high]", "catch of 2020 in 20%")
	if warnings := env.Remarks().Warnings; len(warnings) != 1 {
		t.Errorf("got %q", warnings)
	}
}
