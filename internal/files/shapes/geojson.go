package shapes

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/pecten-engine/pecten/pipeline"
)

// document is a feature collection, or a lone feature. The properties stay
// raw, so that a long numeric label keeps its digits.
type document struct {
	Type string `json:"type"`
	feature
	Features []feature `json:"features"`
	CRS      struct {
		Properties struct{ Name string }
	} `json:"crs"` // of the 2008 format, which GIS programs still write for projected data
}

type feature struct {
	Geometry   json.RawMessage            `json:"geometry"`
	Properties map[string]json.RawMessage `json:"properties"`
}

func readGeoJSON(data []byte) (*features, error) {
	var doc document
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &doc); err != nil {
		return nil, fmt.Errorf("the GeoJSON is damaged: %w", err)
	}
	switch doc.Type {
	case "Feature":
		doc.Features = []feature{doc.feature}
	case "FeatureCollection":
	default:
		return nil, fmt.Errorf("the type is %q, but a FeatureCollection is needed", doc.Type)
	}
	l := &features{crs: cmp.Or(doc.CRS.Properties.Name, "OGC:CRS84")}
	names := map[string]bool{} // of the properties
	for i, f := range doc.Features {
		outline, err := f.outline()
		if err != nil {
			return nil, fmt.Errorf("feature %d %w", i+1, err)
		}
		l.outlines = append(l.outlines, outline)
		for name := range f.Properties {
			names[name] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		l.attributes = append(l.attributes, property(name, doc.Features))
	}
	return l, nil
}

// outline looks at the geometry's type first, as orb panics on some damaged collections.
func (f feature) outline() (orb.MultiPolygon, error) {
	var head struct{ Type string }
	if json.Unmarshal(f.Geometry, &head) != nil || head.Type == "" {
		return nil, errNoOutline
	}
	if head.Type != geojson.TypePolygon && head.Type != geojson.TypeMultiPolygon {
		return nil, fmt.Errorf("is a %s, but a polygon is needed", head.Type)
	}
	g, err := geojson.UnmarshalGeometry(f.Geometry)
	if err != nil {
		return nil, fmt.Errorf("has damaged coordinates: %w", err)
	}
	return polygons(g.Coordinates)
}

// property is a column of numbers or truth values if every value is one, and otherwise of text.
func property(name string, features []feature) pipeline.Column {
	texts := make([]string, len(features))
	numbers := make([]float64, len(features))
	truths := make([]bool, len(features))
	null := make([]bool, len(features))
	numeric, logical := true, true
	for i, f := range features {
		raw := f.Properties[name]
		null[i] = raw == nil || string(raw) == "null" || string(raw) == `""`
		if null[i] {
			continue
		}
		numeric = numeric && json.Unmarshal(raw, &numbers[i]) == nil && exact(numbers[i])
		logical = logical && json.Unmarshal(raw, &truths[i]) == nil
		if json.Unmarshal(raw, &texts[i]) != nil {
			texts[i] = string(raw)
		}
	}
	if numeric {
		return pipeline.NumberColumn(name, numbers, null)
	}
	if logical {
		return pipeline.BoolColumn(name, truths, null)
	}
	return pipeline.TextColumn(name, texts, null)
}

// exact reports whether a whole number of this size keeps all its digits.
func exact(x float64) bool { return x > -1<<53 && x < 1<<53 }
