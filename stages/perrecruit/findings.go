package perrecruit

import "github.com/pecten-engine/pecten/internal/finding"

var bycatchTooHigh = finding.NewError(finding.Doc{
	Code:    "per-recruit.bycatch-too-high",
	Summary: "Bycatch alone passes the target",
	Meaning: "The fit's bycatch fleets keep their own F, whatever the F of the fishery. They alone reduce the spawning potential below a " +
		"percentage in spr, so no F of the fishery gives that percentage.",
	Remedy: "Lower the percentage in spr. Or remove bycatch = true, in the fit, from the fleets whose F should change with the " +
		"fishery's.",
})
