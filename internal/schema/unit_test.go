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
