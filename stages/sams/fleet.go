package sams

import (
	"math"

	"github.com/pecten-engine/pecten/internal/finding"
)

// Fleet is the shucking-limited catch rate of a vessel, in scallops a day, at a
// density N of exploitable scallops (NEFSC 2014, appendix B10):
//
//	L = αN / √(β² + N²)
//
// The catch rate L rises towards α, the most that a crew can shuck in a day. β is the
// density at which the gear would catch α a day if shucking set no limit.
type Fleet struct {
	Alpha        float64  `arg:"alpha" above:"0" doc:"The most scallops that a crew can shuck in a day."`
	Beta         *float64 `arg:"beta,optional" above:"0" doc:"The number on beta_area at which the gear alone would catch alpha a day. By default it follows from the ground swept in a day and the dredge's efficiency."`
	BetaArea     *float64 `arg:"beta_area,optional" unit:"nm2" above:"0" doc:"The area on which beta is counted. Needed with beta."`
	LargeMeat    float64  `arg:"large_meat" default:"20" unit:"g" above:"0" doc:"Heavier meats are slower to shuck: alpha and beta fall by the square root of this over the mean weight."`
	ContactHours float64  `arg:"contact_hours" default:"19.5" unit:"h" above:"0" max:"24" doc:"Time on the bottom in a day when shucking sets no limit."`
	SweptPerHour float64  `arg:"swept_per_hour" default:"0.0222" unit:"nm2" above:"0" doc:"Ground swept in an hour on the bottom."`
}

// byCatchRate is the choice of effort_follows that needs a fleet.
const byCatchRate = "catch_rate"

func (f *Fleet) check() error {
	if f != nil && (f.Beta == nil) != (f.BetaArea == nil) {
		return finding.MissingArgument.Invalidf("fleet.beta",
			"The fleet has only one of beta and beta_area, the area in nm2 on which beta is counted.\nSet both beta and beta_area, or neither.")
	}
	return nil
}

// catchRate is the fleet's model in one area. It is zero without a fleet.
type catchRate struct {
	alpha     float64 // millions a day
	beta      float64 // millions in the whole area
	largeMeat float64 // g
	hoursPerF float64 // on the bottom, for a year at F = 1
}

// catchRateIn is the fleet's catch-rate model for an area. The fleet may be nil.
func (f *Fleet) catchRateIn(area Area, b *biology) (catchRate, error) {
	var density float64 // β per nm²
	switch {
	case f == nil:
		return catchRate{}, nil
	case f.Beta != nil:
		density = *f.Beta / *f.BetaArea
	case b.DredgeEfficiency > 0:
		// At low density L = αN/β must be the ground swept × efficiency × N.
		density = f.Alpha / (f.ContactHours * f.SweptPerHour * b.DredgeEfficiency)
	default:
		return catchRate{}, b.invalid(finding.MissingArgument, "dredge_efficiency", "a fleet without beta needs dredge_efficiency.\nSet it, or set beta in the fleet block.")
	}
	r := catchRate{alpha: f.Alpha / 1e6, beta: density * area.Size / 1e6, largeMeat: f.LargeMeat}
	// A day has contact_hours × β/√(β² + N²) on the bottom, so density cancels from daysPerF.
	r.hoursPerF = f.ContactHours * r.beta / r.alpha
	return r, nil
}

// daysPerF is the days at sea that a year at F = 1 takes, N/L, given the
// exploitable millions and their weight in t. With a mean meat weight g above
// the large meat's, α and β are multiplied by c = √(large/g).
//
//	N/L = √(β² + (N/c)²) / α
func (r catchRate) daysPerF(number, biomass float64) float64 {
	if r.alpha == 0 {
		return 0
	}
	square := number * number
	if biomass > number*r.largeMeat {
		square = number * biomass / r.largeMeat
	}
	return math.Sqrt(r.beta*r.beta+square) / r.alpha
}
