package schema

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// HighestCV is the highest coefficient of variation that is not suspected to be a percentage.
// The mean of values that cannot be negative has an estimated CV of at most 1.
const HighestCV = 2

func isCV(name string) bool { return name == "cv" || strings.HasSuffix(name, "_cv") }

// warnOfPercentCVs checks each argument and each column that is named as a CV.
func (in *inventory) warnOfPercentCVs(env *pipeline.Env) {
	var raised []string // the subjects that the kind has warned of itself
	for _, f := range env.Remarks().Findings {
		if f.Code == finding.PercentCV.Code() {
			raised = append(raised, f.Subject)
		}
	}
	for _, numbers := range in.numbers {
		if isCV(numbers.field.Name) && !slices.Contains(raised, numbers.path) {
			WarnIfPercent(env, numbers.path, numbers.values)
		}
	}
	for _, table := range in.tables {
		for _, name := range table.names() {
			path := table.path + "." + name
			// A kind may name a series by the label of its block.
			isRaised := slices.ContainsFunc(raised, func(subject string) bool { return strings.Contains("."+path+".", "."+subject+".") })
			if isCV(name) && !isRaised {
				WarnIfPercent(env, path, numbersIn(table.column(name)))
			}
		}
	}
}

// WarnIfPercent warns of CVs that look like percentages. It tests every value, since one percentage among fractions takes all the weight from its row.
func WarnIfPercent(env *pipeline.Env, path string, cvs []float64) {
	high := slices.DeleteFunc(slices.Clone(cvs), func(cv float64) bool { return cv <= HighestCV })
	if len(high) == 0 {
		return
	}
	found := path + " is"
	if len(cvs) > 1 {
		found = fmt.Sprintf("%s is above %d in %d of %d values, and reaches", path, HighestCV, len(high), len(cvs))
	}
	highest := slices.Max(high)
	finding.PercentCV.About(path).Warnf(env, "%s %s, which means %s%%.\nGive a CV as a fraction, such as 0.2 for 20%%.",
		found, words.Number(highest), words.Number(100*highest))
}

// numbersIn lists the cells that are numbers. c may be nil.
func numbersIn(c *pipeline.Column) (numbers []float64) {
	if c == nil {
		return nil
	}
	for row := range c.Len() {
		if c.IsNull(row) {
			continue
		}
		if x, ok := CellNumber(c, row); ok {
			numbers = append(numbers, x)
		}
	}
	return numbers
}
