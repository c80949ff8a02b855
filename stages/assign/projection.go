package assign

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/pecten-engine/pecten/internal/files/shapes"
	"github.com/pecten-engine/pecten/pipeline"
)

// negligibleDistortion is the error in area up to which a projection is taken as a
// plane. UTM stays below it inside a zone, so areas there agree with a grid's cells.
const negligibleDistortion = 0.0025

// project sets the scale of area, if the projection distorts the strata.
func (c *chart) project(env *pipeline.Env, crs string) error {
	system, _ := shapes.ParseSystem(crs) // checked with the layer
	if system.Vague {
		unclearProjection.About("polygons").Warnf(env, "The projection (%.60s) is named without its parameters, so the areas are not corrected for its distortion.\n"+
			"Save the polygons in longitude and latitude.", crs)
	}
	if system.Ground == nil {
		return nil
	}
	worst := 0.0
	for _, e := range c.edges {
		middle := orb.Point{(e.south[0] + e.north[0]) / 2, (e.south[1] + e.north[1]) / 2}
		for _, p := range []orb.Point{e.south, e.north, middle} {
			ground := system.Ground(p[0], p[1])
			if !(ground > 0) {
				return unusableSystem.Invalidf("", "The point %g, %g is too far from the projection's centre for areas to be measured.\n"+
					"Check the crs, or save the polygons in longitude and latitude.", p[0], p[1])
			}
			worst = max(worst, math.Abs(1/ground-1))
		}
	}
	if worst > negligibleDistortion {
		c.ground = system.Ground
		env.Notef("The projection distorts areas here by up to %.2g%%, which was corrected.", 100*worst)
	}
	return nil
}

// checkAlike refuses closures on another projection than the strata's.
func checkAlike(env *pipeline.Env, crs, closureCRS string) error {
	strata, _ := shapes.ParseSystem(crs)
	closures, _ := shapes.ParseSystem(closureCRS)
	switch {
	case crs == closureCRS:
	case strata.Plane == "" || closures.Plane == "":
		unclearProjection.About("closures").Warnf(env, "The polygons (%.60s) and the closures (%.60s) name different projections, which are taken to be the same.\n"+
			"Save both in one projection.", crs, closureCRS)
	case strata.Plane != closures.Plane:
		return mixedSystems.Invalidf("closures", "The polygons are in %.60s, but the closures are in %.60s.\nSave both in one projection.", crs, closureCRS)
	}
	return nil
}
