package main

import (
	"fmt"
	"slices"
)

func (b *bench) casa() []row {
	ours, theirs := b.goBench("./stages/casa", "Fit$", "1s"), b.peer("casa_tmb.R")
	theirs.output += b.peer("casa_tmb.R").output + b.peer("casa_tmb.R").output
	var rows []row
	for _, fit := range [][2]string{{"MA", "published"}, {"GB", "published"}, {"MA", "tows"}, {"GB-open", "tows"}, {"GB-closed", "tows"}} {
		rows = append(rows, row{
			fmt.Sprintf("CASA fit with standard errors, %s, %s", fit[0], fit[1]), "TMB", "ms",
			ours.metric("Fit/"+fit[0]+"_"+fit[1], "ns/op") / 1e6,
			1000 * theirs.number(`(?m)^`+fit[0]+` +`+fit[1]+` .*fit\+SE ([\d.]+) s`), 8,
		})
	}
	return rows
}

// The peer reads the fits that the CASA peer leaves, and does 204,000 draws and values of F.
func (b *bench) sym() []row {
	b.peer("casa_tmb.R")
	ours := b.goBench("./stages/sym", "SYM/peer", "2x").metric("SYM/peer", "ns/draw-F")
	theirs := medianOf(3, func() float64 { return b.peer("sym.R").seconds }) * 1e9 / 204_000
	return []row{{"SYM, per draw and F value", "R", "ns", ours, theirs, 250}}
}

func (b *bench) fundy() []row {
	ours := b.goBench("./stages/delaydiff", "Posterior", "3x").metric("Posterior", "ess/s")
	theirs := b.peer("fundy_jags.R", "../published/fundy-2002/survey_and_catch.csv").number(`per second ([\d.]+)`)
	return []row{{"Fundy posterior, per least effective draw", "JAGS", "ms", 1000 / ours, 1000 / theirs, 100}}
}

func (b *bench) glmm() []row {
	ours := b.goBench("./stages/meatweight", "FundyGLMM", "1s").metric("FundyGLMM", "ns/op") / 1e9
	return []row{{"Meat-weight GLMM, 42,297 shells", "glmmTMB", "s", ours, b.peer("meat_weight_glmm.R").number(`seconds ([\d.]+)`), 10}}
}

func (b *bench) kriging() []row {
	ours := b.goBench("./stages/gamkrige", "OneModel", "1s").metric("OneModel", "ns/op") / 1e9
	theirs := medianOf(3, func() float64 { return b.peer("habcam_gam_krige.R").number(`seconds ([\d.]+)`) })
	return []row{{"GAM with kriging, one model", "mgcv and gstat", "s", ours, theirs, 5}}
}

// scaling sets a small case against ten times its size: linear cost is a ratio of 10.
func (b *bench) scaling() []row {
	plan, read := b.goBench("./internal/engine/schedule", "Plan", "1s"), b.goBench("./internal/files/tabular", "Read", "2x")
	segments := b.goBench("./stages/gamkrige", "Segments", "1x")
	both := func(name, against string, t timed, small, large string) []row {
		return []row{
			{name + ", time", against, "s", t.metric(small, "ns/op") / 1e9, t.metric(large, "ns/op") / 1e9, 0},
			{name + ", memory allocated", against, "MB", t.metric(small, "B/op") / 1e6, t.metric(large, "B/op") / 1e6, 0},
		}
	}
	return slices.Concat(
		both("Planning 1,000 stages", "10,000 stages", plan, "Plan/1000", "Plan/10000"),
		both("Reading 200,000 rows", "2 million rows", read, "Read/200000", "Read/2000000"),
		both("GAM with kriging", "ten times the segments", segments, `Segments/base_\d+`, `Segments/denser_\d+`))
}
