package catchsurvey

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

// doubtfulCatch is a million million animals, in millions.
const doubtfulCatch = 1e6

// remark says what was left out, and what looks like a mistake in units. The catch
// alone sets the scale, so the fit itself cannot show that its unit is wrong.
func (m *model) remark(env *pipeline.Env, a *Args) {
	noteUnused(env, m, "catch", a.Catch, func(c Catch) int { return c.Year })
	noteUnused(env, m, "natural mortality", a.Mortality, func(r Mortality) int { return r.Year })
	if t := floats.MaxIdx(m.Catch); m.Catch[t] > doubtfulCatch {
		codes.SuspectUnit.About("catch").Warnf(env,
			"The catch of %d is %s million animals.\nCheck that it is in millions, since it sets the scale of every estimate.", m.FirstYear+t, words.Number(m.Catch[t]))
	}
	t := floats.MaxIdx(m.Mortality)
	plausible.Mortality(env, fmt.Sprintf("Natural mortality in %d", m.FirstYear+t), &m.Mortality[t])
}

func noteUnused[R any](env *pipeline.Env, m *model, what string, rows []R, year func(R) int) {
	first, last := m.Years()
	var unused []int
	for _, row := range rows {
		if y := year(row); y < first || y > last {
			unused = append(unused, y)
		}
	}
	slices.Sort(unused)
	if len(unused) > 0 {
		env.Notef("The surveys run from %d to %d, so the %s of %s is not used.", first, last, what, words.List(unused, 8))
	}
}
