package schema_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/schema"
)

func TestNamedUnit(t *testing.T) {
	for header, want := range map[string]string{
		"Distance (km)": "km", "depth_fm": "fm", "DEPTH [M]": "m", "Area (km²)": "km2", "area_swept_ha": "ha", "landings_mt": "t", "Catch ('000 t)": "1000 t",
		"SH (cm)": "cm", "Weight (kg/tow)": "kg", "Duration (min)": "min", "tow_length_nmi": "nm",
		"n_m": "", "Catch (M)": "", "over_80_mm": "", "Depth (min)": "", "depth_min": "", "cpue_kg_km2": "", "density_m2": "", "Biomass (g/m2)": "", "kg": "", "catch_per_h": "",
	} {
		if got := schema.NamedUnit(header); got != want {
			t.Errorf("%s: got %q, want %q", header, got, want)
		}
	}
}

func TestInferredUnit(t *testing.T) {
	for header, want := range map[string]string{
		"Sales (t)": "t", "TAC [T]": "t", "Number (thousands)": "thousands", "Number ('000)": "'000", "Recruits (in millions)": "millions", "Warp (m)": "m",
		"Quota (thousand t)": "thousand t", "Landings (million lb)": "million lb", "Quota (t live weight)": "t", "CPUE (kg per h)": "kg/h", "Tow time (min)": "min",
		"quota_t": "t", "n_millions": "millions", "logbook_kg": "kg", "sh_mm": "mm", "landings_million_lb": "million lb", "Harvest (metric tons)": "t",
		"Landings (millions of lb)": "millions lb", "Catch (x1000 lb)": "1000 lb",
		"N (m)": "", "Count (f)": "", "Depth (min)": "", "Catch (m)": "", "Sales (M)": "", "Year(s)": "", "B(t)": "", "Price ($/kg)": "", "Catch (2013)": "",
		"n_m": "", "b_t": "", "recruits_t": "", "count_lb": "", "price_kg": "", "over_80_mm": "", "scallops_m2": "", "cpue_kg_km": "", "catch_per_kg": "", "t": "", "": "",
	} {
		if got := schema.InferredUnit(header); got != want {
			t.Errorf("%s: got %q, want %q", header, got, want)
		}
	}
}
