package formula

import "github.com/pecten-engine/pecten/internal/finding"

var badFormula = finding.NewError(finding.Doc{
	Code:    "formula.invalid",
	Summary: "Terms cannot be used",
	Meaning: "The terms of a model are written as the right-hand side of a formula in R, such as log(height) * area + factor(year). " +
		"These terms cannot be read, or use a column in a way that the model cannot. There is always an intercept, and there is " +
		"no response or ~.",
	Remedy: "Join the terms with +, * or :. The functions are log, exp, sqrt, above and factor. Put any other arithmetic inside " +
		"I(), as in I(depth^2).",
})
