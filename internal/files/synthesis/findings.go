package synthesis

import "github.com/pecten-engine/pecten/internal/finding"

// These are about the fit that a report describes.
var (
	largeGradient = finding.NewWarning(finding.Doc{
		Code:    "stock-synthesis.large-gradient",
		Summary: "Model may not have converged",
		Meaning: "The final gradient in Report.sso is above 0.1, or is not a number. The estimates may not be at the maximum of the " +
			"likelihood.",
		Remedy: "Read warning.sso. Run the model again from its estimates or from other starting values.",
	})
	noSD = finding.NewWarning(finding.Doc{
		Code:    "stock-synthesis.no-sd",
		Summary: "Report has no standard deviations",
		Meaning: "Every SD in the table is 0. Stock Synthesis writes that when it runs with -nohess, or cannot invert the Hessian. " +
			"The SDs were read as null.",
		Remedy: "Run the model without -nohess. If the Hessian cannot be inverted, look for parameters that the data do not " +
			"determine.",
	})
	notFinite = finding.NewWarning(finding.Doc{
		Code:    "stock-synthesis.not-finite",
		Summary: "Report contains nan or inf",
		Meaning: "Stock Synthesis could not compute some values, and wrote nan or inf. They were read as null.",
		Remedy:  "Look at the lines in the message. If you need those values, find the cause in the model.",
	})
)
