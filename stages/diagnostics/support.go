package diagnostics

import (
	"context"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// supportCheck is a diagnostic's [pipeline.Spec.CheckModel], which refuses a wrong model before any stage runs.
func supportCheck(diagnostic fit.Diagnostic) func(modelKind string) error {
	return func(modelKind string) error { return checkSupport(diagnostic, modelKind) }
}

// openModel decodes the model of a diagnostic, if its kind supports that diagnostic.
func openModel(ctx context.Context, diagnostic fit.Diagnostic, published pipeline.Model) (fit.Model, error) {
	if err := checkSupport(diagnostic, published.Kind); err != nil {
		return nil, pipeline.At("model", err)
	}
	model, err := fit.Open(ctx, published)
	if err != nil {
		return nil, pipeline.At("model", err)
	}
	return model, nil
}

// checkSupport refuses a kind of model whose declaration does not list the diagnostic, and says what would work.
func checkSupport(diagnostic fit.Diagnostic, modelKind string) error {
	declared, isFit := fit.Declared(modelKind)
	if slices.Contains(declared.Supports, diagnostic) {
		return nil
	}
	takes := fmt.Sprintf("%s takes the models of %s.", diagnostic, words.List(fit.KindsSupporting(diagnostic), 12))
	if !isFit {
		return finding.WrongModel.Invalidf("", "This is a %s model, and not a fitted population model.\n%s", modelKind, takes)
	}
	reason := explainRefusal(diagnostic, declared.Limitation)
	return unsupported.Invalidf("", "%s\nA %s model supports %s. %s",
		fmt.Sprintf(reason, modelKind), modelKind, words.List(declared.Supports, 12), takes)
}

// explainRefusal says why a limitation rules out a diagnostic. The reason is a format that takes the model's kind.
func explainRefusal(diagnostic fit.Diagnostic, limitation fit.Limitation) string {
	const (
		needsObjective      = "This diagnostic needs a model that minimises one objective, and a %s model does not."
		useStandardErrors   = " Use the fit's standard errors, which include its states; self_test checks them."
		statePerObservation = "A %s model estimates a state for every observation"
	)
	switch {
	case limitation == fit.NoObjective && diagnostic == fit.Influence:
		return influenceNeedsObjective
	case limitation == fit.NoObjective:
		return needsObjective
	case limitation == fit.SeparateUnits:
		return needsObjective + " Its units are fitted apart, so use for_each over their models."
	case limitation == fit.LatentStates && diagnostic == fit.Bootstrap:
		return "The stock of a %s model is random, and a bootstrap would draw every data set from the one smoothed history, which gives intervals that are too narrow." + useStandardErrors
	case limitation == fit.LatentStates && diagnostic == fit.MCMC:
		return "The stock of a %s model is random, and a sample of its parameters would leave the states at their modes, which gives intervals that are too narrow." + useStandardErrors
	case limitation == fit.StatePerObservation && diagnostic == fit.MCMC:
		return statePerObservation + ` and has no priors, so its posterior is improper. For intervals, use a profile or a bootstrap with method = "parametric".`
	case limitation == fit.StatePerObservation && diagnostic == fit.Hindcast:
		return statePerObservation + ", so without an observation it has nothing to predict it from. Use retrospective instead."
	case limitation == fit.StatePerObservation && diagnostic == fit.LeaveOut:
		return statePerObservation + ", so it cannot do without an index."
	}
	return "This diagnostic does not work with a %s model."
}

// influenceNeedsObjective is a format that takes the model's kind.
const influenceNeedsObjective = "influence needs models that minimise one objective, and this %s model does not. To see what one survey does to it, run it without that row."
