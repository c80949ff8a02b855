package catchatage

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// config contains the lines of model.cfg, by the name of their setting.
type config map[string][]Setting

func newConfig(lines []Setting) config {
	c := config{}
	for _, line := range lines {
		c[line.Name] = append(c[line.Name], line)
	}
	return c
}

func (s Setting) cells() []string {
	if s.Values == nil {
		return nil
	}
	return strings.Fields(*s.Values)
}

func (s Setting) invalidf(code finding.Error, format string, a ...any) error {
	return code.Invalidf("config", "%v: %s %s", s.Place, s.Name, fmt.Sprintf(format, a...))
}

func (c config) cells(name string) (cells []string) {
	for _, line := range c[name] {
		cells = append(cells, line.cells()...)
	}
	return cells
}

// mostKey is above any key that model.cfg may have.
const mostKey = 1_000_000

// parseInteger parses a cell, and reports whether it is a whole number. NA and every negative number give none.
func parseInteger(cell string) (int, bool) {
	x, err := strconv.ParseFloat(cell, 64)
	if cell == "NA" || x < 0 {
		return none, true
	}
	return int(x), err == nil && x == math.Trunc(x) && x < mostKey
}

// integers reads a setting whose number of values must be one of counts. It returns nil
// if the setting is absent. what describes the values, for an error message.
func (c config) integers(name, what string, counts ...int) ([]int, error) {
	var values []int
	for _, line := range c[name] {
		for _, cell := range line.cells() {
			x, ok := parseInteger(cell)
			if !ok {
				return nil, line.invalidf(wrongSetting, "has %q, but takes only whole numbers.", cell)
			}
			values = append(values, x)
		}
	}
	if c[name] != nil && !slices.Contains(counts, len(values)) {
		return nil, c[name][0].invalidf(wrongSetting, "has %s, but needs %d: %s.", words.Count(len(values), "value"), counts[0], what)
	}
	return values, nil
}

// integer sets x to a setting of one value, if that is present.
func (c config) integer(name string, x *int) error {
	values, err := c.integers(name, "one number", 1)
	if values != nil {
		*x = values[0]
	}
	return err
}

// matrix reads a setting as rows of the given width. Their number must be one of rows.
func (c config) matrix(name string, width int, what string, rows ...int) ([]keys, error) {
	for _, line := range c[name] {
		if n := len(line.cells()); n%width != 0 {
			return nil, line.invalidf(wrongSetting, "has a row of %s, but the model's ages need %d.", words.Count(n, "value"), width)
		}
	}
	if n := len(c.cells(name)) / width; c[name] != nil && !slices.Contains(rows, n) {
		return nil, c[name][0].invalidf(wrongSetting, "has %s, but needs %d: %s.", words.Count(n, "row"), rows[0], what)
	}
	values, err := c.integers(name, what, len(c.cells(name)))
	return slices.Collect(slices.Chunk(keys(values), width)), err
}

// implemented are the settings that are read.
var implemented = []string{
	"minAge", "maxAge", "maxAgePlusGroup", "keyLogFsta", "corFlag", "keyLogFpar", "keyQpow", "keyVarF", "keyVarLogN", "keyVarObs", "obsCorStruct", "keyCorObs",
	"stockRecruitmentModelCode", "noScaledYears", "keyScaledYears", "keyParScaledYA", "fbarRange", "keyBiomassTreat",
}

// feature is a setting of SAM that is not implemented, so it must be at its default.
type feature struct {
	name, what   string
	defaultValue string // in every cell; NA also stands for a negative key or no cells
}

var features = []feature{
	{"obsLikelihoodFlag", "errors other than lognormal", "LN"}, {"fixVarToWeight", "variances fixed by weights", "0"},
	{"fracMixF", "t-distributed steps in F", "0"}, {"fracMixN", "t-distributed process errors", "0"}, {"fracMixObs", "t-distributed observations", "0"},
	{"predVarObsLink", "variances that follow the prediction", "NA"},
	{"stockWeightModel", "a process for stock weights", "0"}, {"catchWeightModel", "a process for catch weights", "0"},
	{"matureModel", "a process for maturity", "0"}, {"mortalityModel", "a process for natural mortality", "0"},
	{"keyXtraSd", "extra SDs for chosen observations", "NA"}, {"keyVarLogP", "partial surveys of components", "NA"},
	{"logNMeanAssumption", "process errors about the mean or the mode", "0"}, {"initState", "a prior for the first year's states", "0"},
	{"recruitmentAutocorrelation", "autocorrelated recruitment", "0"},
	{"keyLogFmu", "a mean to which F returns", "NA"}, {"keyLogFrho", "a mean to which F returns", "NA"},
	{"keyLogFbound_kappa", "bounds on F", "NA"}, {"keyLogFbound_alpha", "bounds on F", "NA"}, {"keyLogFbound_tau", "bounds on F", "NA"},
	{"keyLogFseason", "F by season", "NA"}, {"isFishingSeason", "a season without fishing", "1"},
}

// inactive are settings that have an effect only through a feature that is refused.
var inactive = []string{
	"keyStockWeightMean", "keyStockWeightObsVar", "keyCatchWeightMean", "keyCatchWeightObsVar", "keyMatureMean", "keyMatureObsVar",
	"keyMortalityMean", "keyMortalityObsVar", "hockeyStickCurve", "constRecBreaks", "seasonFirstYear", "seasonFixedEffect",
}

// firstNonDefault returns the first cell of a setting that differs from its default, and
// that cell's line. The cell is empty if there is none.
func (c config) firstNonDefault(name, defaultValue string) (Setting, string) {
	want, defaultIsInteger := parseInteger(defaultValue)
	for _, line := range c[name] {
		for _, cell := range line.cells() {
			x, isInteger := parseInteger(cell)
			sameNumber := defaultIsInteger && isInteger && x == want
			if cell != defaultValue && !sameNumber {
				return line, cell
			}
		}
	}
	return Setting{}, ""
}

// refuseUnsupported names every setting that asks for what the model does not do.
func (r *reader) refuseUnsupported() error {
	var errs []error
	const seasons = "seasonTimes"
	known := slices.Concat(implemented, inactive, []string{seasons})
	if times := strings.Join(r.config.cells(seasons), " "); times != "" && times != "0 1" {
		errs = append(errs, r.config[seasons][0].invalidf(unsupportedSetting, "is %s, which asks for seasons. Pecten does not have them.\nTo fit the model without them, remove the setting.", times))
	}
	for _, f := range features {
		known = append(known, f.name)
		if line, cell := r.config.firstNonDefault(f.name, f.defaultValue); cell != "" {
			errs = append(errs, line.invalidf(unsupportedSetting, "is %s, which asks for %s. Pecten does not have that.\nTo fit the model without it, remove the setting.", cell, f.what))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.config)) {
		if slices.Contains(known, name) {
			continue
		}
		if _, cell := r.config.firstNonDefault(name, "NA"); cell != "" || words.Suggest(name, implemented) != "" {
			line := r.config[name][0]
			errs = append(errs, line.invalidf(unsupportedSetting, "is not a setting that Pecten knows.%s\nTo fit the model without it, remove it.", words.Suggest(name, known)))
		} else {
			r.notef("The setting %s is not one that Pecten knows, but it asks for no parameter.", name)
		}
	}
	return errors.Join(errs...)
}
