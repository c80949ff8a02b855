package examples_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

// The references are SAM 0.12.0's results for North Sea cod in 2015. The tolerances are those of docs/validation.md.
func TestAgeExampleOnAFolderOfSAM(t *testing.T) {
	dir := stagetest.Shared(t, "field/age/north-sea-cod")
	r := run(t, "age-structured", "--var", "data="+dir)
	if got := r.number("objective"); !(math.Abs(got-145.516678) <= 4e-7) {
		t.Errorf("the objective is %v", got)
	}
	sam := stagetest.File(t, filepath.Join(dir, "expected_years.csv"))
	last := sam.Len() - 1
	for _, name := range []string{"ssb", "fbar", "recruits"} {
		got, o := r.number(name), r.Outputs[name]
		want := sam.Column(name).Number(last)
		wantSE := want * sam.Column(name+"_se_log").Number(last)
		isClose := math.Abs(got/want-1) <= 1e-5 && math.Abs(*o.SE/wantSE-1) <= 1.1e-4
		if !isClose || o.Flags != nil {
			t.Errorf("%s is %v with an SE of %v and the flags %v; want %v and %v", name, got, *o.SE, o.Flags, want, wantSE)
		}
	}
}

func TestAgeExampleIsMarkedAndRepeats(t *testing.T) {
	recompute(t, "age-structured")
	if !run(t, "age-structured").Outputs["ssb"].Simulated {
		t.Error("the default stock is not marked as simulated")
	}
}

func TestAgeModelFromTidyCSV(t *testing.T) {
	r, dir := run(t, "age-structured"), t.TempDir()
	main, err := os.ReadFile("age-structured/main.hcl")
	if err != nil {
		t.Fatal(err)
	}
	tidy := strings.Replace(string(main), "path   = var.data\n  format = \"lowestoft\"", `path = "tidy.csv"`, 1)
	if tidy == string(main) {
		t.Fatal("the example has no Lowestoft input to replace")
	}
	data := command(t, "show", "input.data", "--run", r.Run, "--format", "csv")
	err = errors.Join(os.WriteFile(filepath.Join(dir, "main.hcl"), []byte(tidy), 0o666), os.WriteFile(filepath.Join(dir, "tidy.csv"), data, 0o666))
	if err != nil {
		t.Fatal(err)
	}
	again := run(t, dir, "--var", "data="+stagetest.Path("examples/age-structured/data/simulated"))
	if got, want := again.number("objective"), r.number("objective"); got != want {
		t.Errorf("the objective is %v from CSV, and %v from Lowestoft files", got, want)
	}
}

// The list replaces the default of 10 years, so it must give what a count of the same years gives.
func TestAgeForecastTakesAListOfRecruitYears(t *testing.T) {
	main, err := os.ReadFile("age-structured/main.hcl")
	if err != nil {
		t.Fatal(err)
	}
	nextSSB := func(recruitYears string) float64 {
		dir := t.TempDir()
		added := fmt.Sprintf(`
stage "age_forecast" "chosen" {
  model         = stage.fit.model
  recruit_years = %s
  advice_year   = 2030
  uncertainty   = false
}

output "next_ssb" { value = cell(stage.chosen.options, "next_biomass", { option = "no_catch" }) }
`, recruitYears)
		if err := os.WriteFile(filepath.Join(dir, "main.hcl"), []byte(string(main)+added), 0o666); err != nil {
			t.Fatal(err)
		}
		return run(t, dir, "--var", "data="+stagetest.Path("examples/age-structured/data/simulated")).number("next_ssb")
	}
	if listed, counted := nextSSB("[2023, 2024]"), nextSSB("2"); listed != counted || listed == nextSSB("10") {
		t.Errorf("the list gives %v and the count %v; they should be equal, and differ from the default", listed, counted)
	}
}
