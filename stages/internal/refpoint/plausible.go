package refpoint

import "github.com/pecten-engine/pecten/pipeline"

// HighestF is the highest fishing mortality, per year, that is not suspect.
const HighestF = 2

// WarnOfHighF warns of a target or a limit of F that looks like a percentage. f may be nil.
// The name starts the message, as in "The f_limit of state A".
func WarnOfHighF(env *pipeline.Env, subject, name string, f *float64) {
	if f != nil && *f > HighestF {
		HighF.About(subject).Warnf(env, "%s is %.3g.\nCheck that it is an instantaneous rate per year, such as 0.2, and not a percentage.", name, *f)
	}
}
