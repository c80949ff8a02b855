// Package stages lists the kinds that come with Pecten. Each method has a
// package below this one.
package stages

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/allocate"
	"github.com/pecten-engine/pecten/stages/assign"
	"github.com/pecten-engine/pecten/stages/biology"
	"github.com/pecten-engine/pecten/stages/blooms"
	"github.com/pecten-engine/pecten/stages/calibration"
	"github.com/pecten-engine/pecten/stages/casa"
	"github.com/pecten-engine/pecten/stages/catchatage"
	"github.com/pecten-engine/pecten/stages/catchsurvey"
	"github.com/pecten-engine/pecten/stages/clapper"
	"github.com/pecten-engine/pecten/stages/combine"
	"github.com/pecten-engine/pecten/stages/command"
	"github.com/pecten-engine/pecten/stages/cpue"
	"github.com/pecten-engine/pecten/stages/decision"
	"github.com/pecten-engine/pecten/stages/delaydiff"
	"github.com/pecten-engine/pecten/stages/diagnostics"
	"github.com/pecten-engine/pecten/stages/discards"
	"github.com/pecten-engine/pecten/stages/efficiency"
	"github.com/pecten-engine/pecten/stages/empirical"
	"github.com/pecten-engine/pecten/stages/expand"
	"github.com/pecten-engine/pecten/stages/gamkrige"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/growthfit"
	"github.com/pecten-engine/pecten/stages/klamz"
	"github.com/pecten-engine/pecten/stages/meatanomaly"
	"github.com/pecten-engine/pecten/stages/meatweight"
	"github.com/pecten-engine/pecten/stages/perrecruit"
	"github.com/pecten-engine/pecten/stages/plans"
	"github.com/pecten-engine/pecten/stages/sams"
	"github.com/pecten-engine/pecten/stages/segments"
	"github.com/pecten-engine/pecten/stages/selectivity"
	"github.com/pecten-engine/pecten/stages/sizeatage"
	"github.com/pecten-engine/pecten/stages/status"
	"github.com/pecten-engine/pecten/stages/stockrecruit"
	"github.com/pecten-engine/pecten/stages/survey"
	"github.com/pecten-engine/pecten/stages/sym"
	"github.com/pecten-engine/pecten/stages/trackdesign"
)

// All returns every built-in kind, in the order of an assessment.
func All() []*pipeline.Kind {
	return []*pipeline.Kind{
		// From raw records.
		discards.Kind, meatweight.Kind, meatanomaly.Kind, efficiency.Kind, growthfit.Kind, growth.Kind,
		sizeatage.Kind, selectivity.Kind, calibration.Kind, cpue.Kind, clapper.Kind,
		// Surveys.
		survey.Kind, expand.Kind, assign.Kind, allocate.Kind, segments.Kind, gamkrige.Kind, trackdesign.Kind, blooms.Kind,
		// Population models.
		casa.Kind, combine.Kind, delaydiff.Kind, klamz.Kind, catchsurvey.Kind, catchatage.Kind, empirical.Kind,
		// Diagnostics of any fitted model.
		diagnostics.Retrospective, diagnostics.Profile, diagnostics.Jitter, diagnostics.Bootstrap, diagnostics.SelfTest,
		diagnostics.MCMC, diagnostics.Residuals, diagnostics.Hindcast, diagnostics.LeaveOut, diagnostics.Influence, diagnostics.Variant, diagnostics.Compare,
		// Advice.
		biology.Kind, perrecruit.Kind, catchatage.PerRecruitKind, stockrecruit.Kind, sym.Kind, status.Kind,
		sams.Kind, plans.Kind, delaydiff.ProjectionKind, klamz.ProjectionKind, catchatage.ForecastKind, decision.Kind,
		// A lab's own programs.
		command.Kind,
	}
}
