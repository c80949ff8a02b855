package language_test

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language"
)

// Cod of 35 cm and up per hour, in the first quarter's valid hauls.
const cod = `
input "hh" {
  path    = "datras/BITS_2009.zip"
  member  = "*.csv"
  table   = "HH"
  missing = ["-9"]
}
input "hl" {
  path    = "datras/BITS_2009.zip"
  member  = "*.csv"
  table   = "HL"
  missing = ["-9"]
  types   = { lngtcode = "text" }
}
locals {
  haul  = ["quarter", "country", "ship", "gear", "stno", "haulno"]
  hauls = select(filter(input.hh, quarter == 1 && haulval == "V"), concat(local.haul, ["hauldur", "datatype"]))
  large = filter(input.hl, validaphiaid == 126436 && lngtclass != null && lngtclass * (lngtcode == "1" ? 10 : 1) >= 350)
  total = summarise(join(semi_join(local.large, local.hauls, local.haul), local.hauls, local.haul), [], {
    n = sum(datatype == "C" ? hlnoatlngt : hlnoatlngt * subfactor * 60 / hauldur)
  })
}
output "x" { value = cell(local.total, "n") / length(local.hauls) }
`

// Lingcod in 2003 from 55 to 350 m, as the median of a lognormal.
const lingcod = `
input "tows" { path = "r-data/catch_nwfsc_combo.rda" }
input "areas" { path = "r-data/SA3_v2021.1.rda" }
locals {
  edges = [32, 42, 46, 49]
  tows = mutate(filter(input.tows, year == 2003 && depth_m >= 55 && depth_m < 350 && latitude_dd >= 32 && latitude_dd < 49), {
    band    = cut(latitude_dd, local.edges)
    density = convert(total_catch_wt_kg, "kg", "t") / with_unit(area_swept_ha, "ha")
  })
  cells  = filter(input.areas, min_depth_m >= 55 && min_depth_m < 350 && min_lat_dd >= 32 && min_lat_dd < 49)
  strata = summarise(mutate(local.cells, { band = cut(min_lat_dd, local.edges) }), ["band"], { ha = with_unit(sum(area_hectares), "ha") })
  means  = summarise(local.tows, ["band"], { density = mean(density), se = sd(density) / sqrt(count()) })
  total  = summarise(join(local.means, local.strata, ["band"]), [], { t = sum(density * ha), cv = sqrt(sum(pow(se * ha, 2))) / t })
}
output "x" { value = cell(local.total, "t") / sqrt(1 + pow(cell(local.total, "cv"), 2)) }
`

// inFolder is one source file that reads another folder's data.
type inFolder struct {
	source.Dir
	main string
}

func (f inFolder) Sources() (map[string][]byte, error) {
	return map[string][]byte{"main.hcl": []byte(f.main)}, nil
}

// The references are from R, and from NWFSC's nwfscSurvey.
func TestFieldIndicesNeedNoLoop(t *testing.T) {
	for main, want := range map[string]float64{cod: 352.495, lingcod: 38565.6} {
		p, diags := language.Load(source.Request{Source: inFolder{source.Dir(stagetest.Shared(t, "field")), main}})
		if p == nil {
			t.Errorf("for %v:\n%v", want, diags)
			continue
		}
		c, _ := p.NewScope().Conclude(func(*graph.Node) bool { return true })
		got, _ := c.Outputs[0].Number()
		if !(math.Abs(got/want-1) <= 2e-6) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
