package main

import "regexp"

// age times the state-space age model on the four field stocks, and on a simulated one of 50 and of 500 years.
func (b *bench) age() []row {
	ours, theirs := b.goBench("./stages/catchatage", "FourStocks|Years", "5x"), b.peer("age_tmb.R")
	theirs.output += b.peer("age_tmb.R").output + b.peer("age_tmb.R").output
	var rows []row
	for _, stock := range []string{"north-sea-cod", "north-sea-herring", "greenland-cod", "georges-haddock"} {
		rows = append(rows, row{
			"Age model with standard errors, " + stock, "TMB", "ms",
			ours.metric("FourStocks/"+stock, "ns/op") / 1e6, 1000 * theirs.number(`(?m)^`+regexp.QuoteMeta(stock)+`: .*seconds ([\d.]+)`), 3,
		})
	}
	return append(rows,
		row{"Age model of 50 years, time", "500 years", "s", ours.metric("Years/50", "ns/op") / 1e9, ours.metric("Years/500", "ns/op") / 1e9, 0},
		row{"Age model of 50 years, memory allocated", "500 years", "MB", ours.metric("Years/50", "B/op") / 1e6, ours.metric("Years/500", "B/op") / 1e6, 0})
}
