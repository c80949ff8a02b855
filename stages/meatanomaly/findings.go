package meatanomaly

import "github.com/pecten-engine/pecten/internal/finding"

var (
	widerSpan = finding.NewWarning(finding.Doc{
		Code:    "meat-anomaly.span-widened",
		Summary: "A wider span is used",
		Meaning: "The span is a share of the months that have samples. With months missing, the given span leaves too few of them to fit " +
			"a quadratic, so the smallest span that works is used. The monthly anomalies are smoother than you asked for.",
		Remedy: "Set span to the value in the message, or set missing_months = \"interpolate\", which keeps the span.",
	})
	missingMonths = finding.NewWarning(finding.Doc{
		Code:    "meat-anomaly.missing-landings",
		Summary: "Months have no landings",
		Subject: "the year",
		Meaning: "The anomaly of a year is the mean of the monthly anomalies, weighted by landings. A month that has no row in landings " +
			"gets no weight. If that month was fished, the anomaly describes only a part of the season.",
		Remedy: "Add a row to landings for each month, with 0 if nothing was landed.",
	})
)
