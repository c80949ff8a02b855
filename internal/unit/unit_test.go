package unit_test

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/unit"
)

// The values follow from the definitions: 1 nm = 1,852 m, 1 fathom = 6 ft = 1.8288 m, and 1 lb = 0.45359237 kg.
func TestConversions(t *testing.T) {
	for _, c := range []struct {
		x        float64
		from, to string
		want     float64
	}{
		{3, "cm", "mm", 30},
		{100, "fathoms", "ft", 600},
		{1, "lb", "g", 453.59237},
		{1, "nm²", "km^2", 3.429904},
		{5, "kg/ha", "t/km2", 0.5},
		{10, "knots", "km/h", 18.52},
		{2500, "kg/tow", "t/tow", 2.5},
		{4.2, "1000 t", "t", 4200},
		{25, "%", "1", 0.25},
	} {
		converter, err := unit.Converter(c.from, c.to)
		if err != nil {
			t.Errorf("from %s to %s: %v", c.from, c.to, err)
		} else if got := converter(c.x); !(math.Abs(got/c.want-1) < 1e-15) {
			t.Errorf("%v %s is %v %s, want %v", c.x, c.from, got, c.to, c.want)
		}
	}
	for from, to := range map[string]string{"kg": "m", "m": "m2", "kg/tow": "kg/haul"} {
		if _, err := unit.Converter(from, to); err == nil {
			t.Errorf("%s converts to %s", from, to)
		}
	}
}

func TestSame(t *testing.T) {
	if !unit.Same("t", "tonnes") || !unit.Same("kg/km2", "km-2 kg") || !unit.Same("g/m2", "t/km2") {
		t.Error("equal units differ")
	}
	if unit.Same("t", "kg") || unit.Same("m", "m2") {
		t.Error("different units are the same")
	}
}

func TestUnitsOfResults(t *testing.T) {
	for _, c := range []struct{ name, got, want string }{
		{"product", unit.Product("kg/km2", "km2", 1), "kg"},
		{"ratio", unit.Product("kg", "km m", -1), "kg/km/m"},
		{"inverse", unit.Power("yr", -1), "1/yr"},
		{"unknown factor", unit.Product("kg", "", 1), ""},
		{"whole root", unit.Power("km2", 0.5), "km"},
		{"other root", unit.Power("kg", 0.5), ""},
		{"plain factor", unit.Scaled("kg", 0.4), "kg"},
		{"power of ten", unit.Scaled("kg", 1000), ""},
		{"pounds by hand", unit.Scaled("kg", 2.2), ""},
		{"square kilometres by hand", unit.Scaled("nm2", 3.43), ""},
	} {
		if c.got != c.want {
			t.Errorf("%s: the unit is %q, want %q", c.name, c.got, c.want)
		}
	}
}
