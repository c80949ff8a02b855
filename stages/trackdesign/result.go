package trackdesign

import (
	"math"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// Result is what a track_design stage gives. Distances are in the arguments' unit.
type Result struct {
	Best       []Best      `out:"best" doc:"One row: the track with the least adjusted variance."`
	Candidates []Candidate `out:"candidates" doc:"Every track that was tried."`
	Track      []Waypoint  `out:"track" doc:"The best track's waypoints, in order."`
	Cells      []Cell      `out:"cells" doc:"A map of the best track's variance."`
}

// Candidate is one track.
type Candidate struct {
	Short        float64 `col:"short" doc:"The length of a short transect, as a share of the width."`
	DensityRatio float64 `col:"density_ratio" doc:"Transects per distance in the upper zone over the lower."`
	Transects    int     `col:"transects" doc:"Transects in all."`
	Upper        int     `col:"upper_transects" doc:"Those in the upper zone."`
	Towed        float64 `col:"towed" doc:"The distance towed. It is track_length, but may be less where short is 1."`
	Steamed      float64 `col:"steamed" doc:"The distance from the first waypoint to the last, towing or not."`
	Variance     float64 `col:"adjusted_variance" doc:"The mean over the area of kriging variance × relative mean². It ranks tracks, and is not the variance of a survey's total."`
	Relative     float64 `col:"relative" doc:"That over the best track's."`
}

// Best is the track with the least adjusted variance.
type Best struct {
	Candidate
	Gain float64 `col:"gain" doc:"The share of the variance that it saves over as many evenly spaced long transects as fit."`
}

// Waypoint is the start or the end of a transect.
type Waypoint struct {
	Waypoint int     `col:"waypoint" doc:"Its place in the track, from 1."`
	Transect int     `col:"transect" doc:"The transect that starts or ends here, from 1."`
	Across   float64 `col:"across" doc:"Distance to the right of the midline."`
	Along    float64 `col:"along" doc:"Distance along the midline."`
	X        float64 `col:"x" doc:"Easting."`
	Y        float64 `col:"y" doc:"Northing."`
	Towed    float64 `col:"towed" doc:"The distance towed so far."`
}

// Cell is one point of the map.
type Cell struct {
	Across   float64 `col:"across" doc:"Distance to the right of the midline."`
	Along    float64 `col:"along" doc:"Distance along the midline."`
	Mean     float64 `col:"relative_mean" doc:"Mean density over that at the lower zone's edge."`
	Kriging  float64 `col:"kriging_variance" doc:"Kriging variance, with the nugget."`
	Adjusted float64 `col:"adjusted_variance" doc:"That × relative_mean²."`
}

func (a *Args) describe(t track, variance float64) Candidate {
	c := Candidate{Short: t.short, DensityRatio: t.ratio, Transects: t.transects(), Towed: t.length(), Variance: variance}
	c.Steamed = track{points: t.points, continuous: true}.length()
	for i := 0; i < len(t.points); i += 2 {
		if t.points[i].Y > a.ZoneBoundary*a.Length {
			c.Upper++
		}
	}
	return c
}

// waypoints lists a track's points, also as eastings and northings.
func (a *Args) waypoints(t track) []Waypoint {
	sin, cos := math.Sincos(a.Bearing * math.Pi / 180)
	rows := make([]Waypoint, len(t.points))
	towed := 0.0
	for i, p := range t.points {
		if t.towed(i) {
			towed += p.Distance(t.points[i-1])
		}
		rows[i] = Waypoint{
			Waypoint: i + 1,
			Transect: i/2 + 1,
			Across:   p.X,
			Along:    p.Y,
			X:        a.X + p.X*cos + p.Y*sin,
			Y:        a.Y + p.Y*cos - p.X*sin,
			Towed:    towed,
		}
	}
	return rows
}

// varianceMap maps the variance on a grid with four rows for each transect, but from 60 to 240 rows.
func (a *Args) varianceMap(env *pipeline.Env, t track) ([]Cell, error) {
	const columns = 40
	rows := min(max(4*t.transects(), 60), 240)
	var grid []kdtree.Point
	for row := range rows {
		for column := range columns {
			grid = append(grid, kdtree.Point{X: ((float64(column)+0.5)/columns - 0.5) * a.Width, Y: (float64(row) + 0.5) / float64(rows) * a.Length})
		}
	}
	kriging, adjusted, err := a.variances(env, t, grid)
	if err != nil {
		return nil, err
	}
	cells := make([]Cell, len(grid))
	for i, p := range grid {
		cells[i] = Cell{Across: p.X, Along: p.Y, Mean: a.mean(p), Kriging: kriging[i], Adjusted: adjusted[i]}
	}
	return cells, nil
}

// review warns of an unused argument, and if the comparison cannot tell tracks apart, or may have missed the best.
func (a *Args) review(env *pipeline.Env, r Result) {
	if a.CentreEffect == 0 && a.CentreWidth != schema.Defaults[Args]().CentreWidth {
		finding.UnusedArgument.About("centre_width").Warnf(env, "centre_width has no effect, because centre_effect is 0.\nSet centre_effect, or remove centre_width.")
	}
	best := r.Best[0]
	spacing := a.Length / float64(best.Transects)
	reach := a.Variogram.Range // the distance at which little correlation is left
	if a.Variogram.Shape == "exponential" {
		reach *= 3
	}
	switch {
	case reach < spacing/20:
		codes.SuspectUnit.About("range").Warnf(env, "The variogram reaches %g and the transects are %.4g apart, so almost no point is correlated with any track.\n"+
			"Check that range is in the unit of width.", reach, spacing)
	case reach > 50*max(a.Width, a.Length):
		codes.SuspectUnit.About("range").Warnf(env, "The variogram reaches %g, over 50 times the size of the area.\nCheck that range is in the unit of width.", reach)
	case spacing < reach && float64(a.Neighbours)*a.segment() < spacing:
		fewNeighbours.Warnf(env, "The %d nearest samples span %.4g of track and the transects are %.4g apart, so most points are kriged from one transect alone.\n"+
			"Raise neighbours or segment.", a.Neighbours, float64(a.Neighbours)*a.segment(), spacing)
	}
	ratio, ratios := best.DensityRatio, a.ratios()
	isHighest := ratio > 1 && ratio == ratios[len(ratios)-1]
	isLowest := ratio < 1 && ratio == ratios[0]
	switch {
	case best.Gain < -1e-9:
		narrowSearch.Warnf(env, "Evenly spaced long transects are better than any track that was tried.\nAdd 1 to density_ratios.")
	case len(ratios) > 1 && (isHighest || isLowest):
		narrowSearch.Warnf(env, "The best density ratio, %.3g, is the most uneven that was tried.\nAdd ratios beyond it to density_ratios.", ratio)
	}
}
