package schema

import (
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// quantity is something that is measured, such as a length.
type quantity struct {
	words string // in the names of columns that measure it, with spaces between
	units string // with spaces between; each is followed by its other spellings, with commas between
}

var quantities = []quantity{
	{"area swept", "m2 km2,sqkm nm2,nmi2,sqnm ha,hectares ft2 mi2 cm2"},
	{"depth distance dist length len height width spread altitude size easting northing x y",
		"m,metres,meters km,kilometres,kilometers nm,nmi fm,fath,fathoms ft,feet cm mm inches mi,miles"},
	{"weight wt wgt catch landings discards biomass mass yield ssb", "g,grams kg,kgs,kilograms t,mt,tonnes lb,lbs,pounds oz kt mg"},
	{"duration dur soak effort", "s,sec,seconds min,mins,minutes h,hr,hrs,hours days"},
	{"abundance numbers recruits", "thousands millions billions"},
}

// NamedUnit is the unit that a header such as "Distance (km)" or depth_fm
// states, or empty. The m of n_m may be males, and the mm of over_80_mm is not
// the unit of a count: so a name must also say what is measured, unless its unit
// is in brackets and can be nothing else.
func NamedUnit(header string) string {
	text := strings.NewReplacer("²", "2", "^2", "2", "/tow", "", "/haul", "").Replace(strings.ToLower(strings.TrimSpace(header)))
	parts := strings.Split(pipeline.ColumnName(text), "_")
	if len(parts) < 2 || strings.ContainsAny(text, "/<>") || slices.Contains(parts, "per") {
		return ""
	}
	last := parts[len(parts)-1] // the possible unit
	before := parts[:len(parts)-1]
	bracketed := strings.HasSuffix(text, "("+last+")") || strings.HasSuffix(text, "["+last+"]")
	previous := before[len(before)-1]
	if slices.Contains([]string{"000", "1000", "thousand", "thousands"}, previous) { // Catch ('000 t)
		return words.Enclose("1000 ", NamedUnit(strings.Join(before[:len(before)-1], "_")+"_"+last), "")
	}
	if containsAny(before, "x1000 thousand thousands million millions billion billions") { // see [InferredUnit]
		return ""
	}
	if previous[0] <= '9' { // a size class, as in over_80_mm
		return ""
	}
	// In catch_kg_km2 the last unit is a denominator, so the quantity is not an area.
	isDenominator := slices.Contains(numerators, previous)
	isOneLetter := len(last) == 1
	isUnambiguous := bracketed && !isOneLetter && last != "min" && !isDenominator // min may be a minimum
	for _, q := range quantities {
		names := strings.Fields(q.words)
		namedJustBefore := slices.Contains(names, previous)
		namedAtStart := slices.Contains(names, before[0]) && !isOneLetter && !isDenominator
		if !namedJustBefore && !namedAtStart && !isUnambiguous {
			continue
		}
		for spellings := range strings.FieldsSeq(q.units) {
			all := strings.Split(spellings, ",")
			if slices.Contains(all, last) {
				return all[0]
			}
		}
	}
	return ""
}

// numerators are the words after which a unit is the denominator of a density.
var numerators = []string{"n", "number", "count", "density", "kg", "g", "t"}

// checkUnit refuses a column whose unit, given or in its name, is not the field's.
func (f *Field) checkUnit(c *pipeline.Column) error {
	given := c.Unit
	if given == "" && f.Role == "" { // the user chose the column, and with it the name
		// A unit of another quantity is not a mistake: swept areas may stand in for tow lengths.
		if named := NamedUnit(c.Name); quantityOf(named) == quantityOf(f.Unit) {
			given = named
		}
	}
	if f.Unit == "" || given == "" || unit.Same(given, f.Unit) {
		return nil
	}
	return finding.WrongUnit.Invalidf("", "Column %q is in %s, but %s is needed.\nConvert it with mutate(t, { %[1]s = convert(%[1]s, %[3]q) }). If it is in %[3]s already, correct units on its input.", c.Name, given, f.Unit)
}

// quantityOf is the index in quantities of a unit, such as t or 1000 t. It is -1 for an unknown unit.
func quantityOf(name string) int {
	return slices.IndexFunc(quantities, func(q quantity) bool {
		return slices.Contains(strings.Fields(strings.ReplaceAll(q.units, ",", " ")), strings.TrimPrefix(name, "1000 "))
	})
}

// isFraction reports whether a column's name says that it is a share or a CV.
func (f *Field) isFraction() bool {
	last := f.Name[strings.LastIndex(f.Name, "_")+1:]
	return f.Unit == "" && slices.Contains([]string{"cv", "fraction", "share", "anomaly", "efficiency", "allowance"}, last)
}
