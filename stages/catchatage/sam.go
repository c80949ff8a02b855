package catchatage

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
)

// readConfig replaces the defaults by the settings of model.cfg.
func (r *reader) readConfig() error {
	if err := r.configureBiomass(); err != nil {
		return err
	}
	return errors.Join(
		r.configureChoice("corFlag", &r.FCorrelation, fCorrelations),
		r.configureChoice("stockRecruitmentModelCode", &r.Recruitment, recruitments),
		r.configureF("keyLogFsta", &r.FState),
		r.configureF("keyVarF", &r.FSD),
		r.configureProcessSDs(),
		r.configureFbar(),
		r.configurePlusGroups(),
		r.configureScales(),
		r.configureCorrelations(),
		r.configureFleets("keyLogFpar", firstSurvey, true, func(f *fleet) *keys { return &f.Q }),
		r.configureFleets("keyQpow", firstSurvey, false, func(f *fleet) *keys { return &f.Power }),
		r.configureFleets("keyVarObs", firstFleet, true, func(f *fleet) *keys { return &f.SD }),
	)
}

// eachFleet describes a setting that has a value or a row for each fleet, for an error message.
func (r *reader) eachFleet() string {
	return fmt.Sprintf("one for the catch and one for each survey, of which the data have %d", len(r.Fleets)-1)
}

// line returns the line that has a row of a setting, or the setting's last line if it has fewer.
func (c config) line(name string, row int) Setting { return c[name][min(row, len(c[name])-1)] }

// configureChoice reads a setting whose value is a position in choices.
func (r *reader) configureChoice(name string, target *string, choices []string) error {
	code := slices.Index(choices, *target)
	if err := r.config.integer(name, &code); err != nil {
		return err
	}
	if code < 0 || code >= len(choices) {
		return r.config.line(name, 0).invalidf(unsupportedSetting, "is %s. Pecten has 0 (%s), 1 (%s) and 2 (%s).", r.config.cells(name)[0], choices[0], choices[1], choices[2])
	}
	*target = choices[code]
	return nil
}

// configureF reads the catch's row of a setting that no survey may have.
func (r *reader) configureF(name string, target *keys) error {
	rows, err := r.config.matrix(name, r.ages(), r.eachFleet(), len(r.Fleets), 1)
	for i, row := range rows {
		if i == 0 {
			*target = row
		} else if slices.Max(row) != none {
			return r.config.line(name, i).invalidf(unsupportedSetting, "gives fleet %d an F. Pecten has one fishing fleet, the first.", i+1)
		}
	}
	return err
}

func (r *reader) configureProcessSDs() error {
	sds, err := r.config.integers("keyVarLogN", "one for each age", r.ages())
	if sds == nil {
		return err
	}
	if slices.Contains(sds, none) {
		return r.config.line("keyVarLogN", 0).invalidf(wrongSetting, "needs a key of 0 or more for every age.")
	}
	r.NSD = sds
	return nil
}

func (r *reader) configureFbar() error {
	ages, err := r.config.integers("fbarRange", "the first and the last age", 2)
	if ages == nil {
		return err
	}
	if !r.isRange(ages) {
		return r.config.line("fbarRange", 0).invalidf(wrongSetting, "must be within the ages %d to %d, the lower first.", r.FirstAge, r.FirstAge+r.ages()-1)
	}
	r.Fbar = [2]int{ages[0] - r.FirstAge, ages[1] - r.FirstAge}
	return nil
}

// configurePlusGroups reads a flag for each fleet. Older files give only the catch's.
func (r *reader) configurePlusGroups() error {
	flags, err := r.config.integers("maxAgePlusGroup", r.eachFleet(), len(r.Fleets), 1)
	for i, flag := range flags {
		if flag != 0 && flag != 1 {
			return r.config.line("maxAgePlusGroup", 0).invalidf(wrongSetting, "must be 1 for a plus group, and otherwise 0.")
		}
		r.Fleets[i].PlusGroup = flag == 1
	}
	r.PlusGroup = r.Fleets[0].PlusGroup
	return err
}

// configureFleets reads a key for each age of the fleets from the given one on. If the setting
// is required, every observed age needs a key. If it is not, an index of SSB can have none.
func (r *reader) configureFleets(name string, from int, required bool, target func(*fleet) *keys) error {
	rows, err := r.config.matrix(name, r.ages(), r.eachFleet(), len(r.Fleets))
	for i, row := range rows {
		f, line := &r.Fleets[i], r.config.line(name, i)
		takesNoKeys := i < from || (f.OfSSB && !required)
		switch {
		case takesNoKeys && slices.Max(row) != none:
			return line.invalidf(unsupportedSetting, "has a key for %s, which can have none.\nSet that row to -1.", f.Name)
		case i < from:
			continue
		case f.OfSSB && row[0] == none:
			row[0] = slices.Max(row)
		}
		for a, total := range f.totals(r.ages()) {
			if required && total > 0 && row[a] == none {
				return line.invalidf(wrongSetting, "has no key for age %d of %s, which the data have (from %v).\nGive it one, or make the ages agree.", r.FirstAge+a, f.Name, f.place)
			}
		}
		*target(f) = row
	}
	return err
}

// configureBiomass checks that each index without ages is one of SSB.
func (r *reader) configureBiomass() error {
	const name = "keyBiomassTreat"
	codes, err := r.config.integers(name, r.eachFleet(), len(r.Fleets))
	for i, code := range codes {
		switch f, line := &r.Fleets[i], r.config.line(name, 0); {
		case f.unread:
		case code > 0:
			return line.invalidf(unsupportedSetting, "is %d for %s. Pecten has 0, an index of SSB.", code, f.Name)
		case code == none && f.OfSSB:
			return line.invalidf(wrongSetting, "is -1 for %s, which has no ages.\nSet it to 0 for an index of SSB.", f.Name)
		case code == none || f.OfSSB:
		case i == 0 || f.FirstAge < f.LastAge:
			return line.invalidf(wrongSetting, "is 0 for %s, which is by age.\nSet it to -1.", f.Name)
		default:
			agedIndexOfSSB.About(f.Name).Warnf(&r.remarks, "%s is fitted as an index of SSB, as keyBiomassTreat says, though the data give it age %d.\nGive its ages as -1 -1 if that is meant.", f.Name, r.FirstAge+f.FirstAge)
			r.treatAsSSB(f)
		}
	}
	return err
}

// treatAsSSB turns a survey of one age into an index of SSB.
func (r *reader) treatAsSSB(f *fleet) {
	f.OfSSB = true
	f.FirstAge, f.LastAge = 0, 0
	f.Q[0] = r.newKey()
	f.SD[0] = r.newKey()
	for k := range f.Observations {
		f.Observations[k].Age = 0
	}
}

// configureCorrelations reads whether each fleet's errors are independent (ID) or autoregressive over ages (AR).
func (r *reader) configureCorrelations() error {
	structures := r.config.cells("obsCorStruct")
	if r.config["obsCorStruct"] == nil {
		structures = slices.Repeat([]string{"ID"}, len(r.Fleets))
	} else if len(structures) != len(r.Fleets) {
		return r.config.line("obsCorStruct", 0).invalidf(wrongSetting, "is %s, but needs %d values: %s.", strings.Join(structures, " "), len(r.Fleets), r.eachFleet())
	}
	rows, err := r.config.matrix("keyCorObs", r.ages()-1, r.eachFleet(), len(r.Fleets))
	if err != nil {
		return err
	}
	for i, structure := range structures {
		switch f := &r.Fleets[i]; {
		case f.unread:
		case structure == "ID" && rows != nil && slices.Max(rows[i]) != none:
			finding.UnusedArgument.About("keyCorObs "+f.Name).Warnf(&r.remarks, "The keyCorObs of %s are not used, because its obsCorStruct is ID.\nSet that to AR, or the keys to NA.", f.Name)
		case structure == "ID":
		case structure != "AR":
			return r.config.line("obsCorStruct", 0).invalidf(unsupportedSetting, "is %s for %s. Pecten has ID and AR.", structure, f.Name)
		case rows == nil:
			return r.config.line("obsCorStruct", 0).invalidf(wrongSetting, "is AR for %s, which needs keyCorObs.", f.Name)
		case slices.Contains(rows[i][f.FirstAge:f.LastAge], none):
			return r.config.line("keyCorObs", i).invalidf(wrongSetting, "needs a key for each pair of ages of %s, from %d to %d, since its obsCorStruct is AR.",
				f.Name, r.FirstAge+f.FirstAge, r.FirstAge+f.LastAge)
		default:
			copy(f.Link[f.FirstAge:], rows[i][f.FirstAge:f.LastAge])
		}
	}
	return nil
}

func (r *reader) configureScales() error {
	count := len(r.config.cells("keyScaledYears"))
	if err := r.config.integer("noScaledYears", &count); err != nil {
		return err
	}
	if count <= 0 {
		if r.config.cells("keyScaledYears") != nil || r.config.cells("keyParScaledYA") != nil {
			finding.UnusedArgument.About("keyScaledYears").Warnf(&r.remarks,
				"The catch is not scaled, because noScaledYears is 0, though keyScaledYears or keyParScaledYA has values.\nSet noScaledYears, or remove the values.")
		}
		return nil
	}
	years, err1 := r.config.integers("keyScaledYears", "as many as noScaledYears", count)
	rows, err2 := r.config.matrix("keyParScaledYA", r.ages(), "one for each scaled year", count)
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	if years == nil || rows == nil {
		given := append(r.config["noScaledYears"], r.config["keyScaledYears"]...)
		return given[0].invalidf(wrongSetting, "needs both keyScaledYears and keyParScaledYA.")
	}
	r.Scales = map[int]keys{}
	for i, year := range years {
		if r.Scales[year] != nil {
			return r.config.line("keyScaledYears", 0).invalidf(wrongSetting, "has %d twice.\nRemove one, with its row of keyParScaledYA.", year)
		}
		r.Scales[year] = rows[i]
		if year < r.FirstYear || year > r.FirstYear+r.Fleets[0].LastYear {
			finding.UnusedArgument.About(fmt.Sprint("keyScaledYears ", year)).Warnf(&r.remarks, "keyScaledYears has %d, in which there is no catch to scale.\nCorrect or remove that year.", year)
		}
	}
	return nil
}
