package figure

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// setScale scales bubbles and tiles by all the layer's rows, so that every
// panel shares the key.
func (s *series) setScale(l *layer, key *legend) {
	s.scale = emptyExtent()
	for _, row := range l.selected() {
		s.scale.add(l.number(l.Value, row))
	}
	if s.scale.low > s.scale.high { // there are no values
		return
	}
	value := l.column(l.Value)
	key.add(words.Join(" ", value.Name, words.Enclose("(", value.Unit, ")"))+":", nil)
	if s.mark == pipeline.Bubbles {
		largest, _ := strconv.ParseFloat(words.Digits(max(s.scale.high, -s.scale.low), 1), 64) // rounded to one digit
		for _, v := range []float64{-largest, -largest / 4, largest / 4, largest} {
			if (v < 0 && s.scale.low < 0) || (v > 0 && s.scale.high > 0) {
				key.add(words.Digits(v, 3), func(c draw.Canvas, at vg.Point) { s.bubble(c, at, v) })
			}
		}
		return
	}
	for i := range 5 {
		share := float64(i) / 4
		v := s.valueAt(share)
		key.add(words.Digits(v, 2), func(c draw.Canvas, at vg.Point) { fillBox(c, shade(share), at, symbolWidth/2, 4) })
	}
}

// bubble has an area in proportion to |value|. Positive ones are filled and negative ones open.
func (s *series) bubble(c draw.Canvas, at vg.Point, value float64) {
	if value == 0 {
		return
	}
	largest := max(s.scale.high, -s.scale.low)
	radius := vg.Length(6 * math.Sqrt(math.Abs(value)/largest))
	style := draw.GlyphStyle{Radius: radius, Color: translucent(palette[0], barAlpha), Shape: draw.CircleGlyph{}}
	if value < 0 {
		style.Color = palette[1]
		style.Shape = draw.RingGlyph{}
	}
	c.DrawGlyphNoClip(style, at)
}

// Tiles are shaded by the signed root of their value, since densities are skewed.
func signedRoot(x float64) float64 { return math.Copysign(math.Sqrt(math.Abs(x)), x) }

// shareOf is a value's position on the colour scale, from 0 to 1.
func (s *series) shareOf(value float64) float64 {
	low, high := signedRoot(s.scale.low), signedRoot(s.scale.high)
	if low == high {
		return 0
	}
	return (signedRoot(value) - low) / (high - low)
}

// valueAt is the inverse of [series.shareOf].
func (s *series) valueAt(share float64) float64 {
	root := (1-share)*signedRoot(s.scale.low) + share*signedRoot(s.scale.high)
	return root * math.Abs(root)
}

// shades is the number of colours that tiles can have.
const shades = 24

// plotTiles fills one path for each shade, which keeps a large map small.
func (s *series) plotTiles(c draw.Canvas, at func(x, y float64) vg.Point) {
	points := slices.DeleteFunc(slices.Clone(s.points), func(p point) bool { return !present(p.x, p.y, p.value) })
	centres := make([]vg.Point, len(points))
	for i, p := range points {
		centres[i] = at(p.x, p.y)
	}
	dx, dy := cellSize(centres)
	var paths [shades]vg.Path
	for i, p := range points {
		path := &paths[int(math.Round(s.shareOf(p.value)*(shades-1)))]
		for k, corner := range box(centres[i], dx/2+0.15, dy/2+0.15) { // a little overlap hides the seams
			corner = vg.Point{X: toTenth(corner.X), Y: toTenth(corner.Y)}
			if k == 0 {
				path.Move(corner)
			} else {
				path.Line(corner)
			}
		}
		path.Close()
	}
	for i, path := range paths {
		if path != nil {
			c.SetColor(shade(float64(i) / (shades - 1)))
			c.Fill(path)
		}
	}
}

// toTenth rounds a coordinate to one decimal, which shortens the SVG.
func toTenth(x vg.Length) vg.Length { return vg.Length(math.Round(float64(x)*10) / 10) }

// cellSize is the median distance from a tile to its nearest neighbour in its row, and
// to that in its column. It samples up to 50 tiles, and gives at most 20 points.
func cellSize(centres []vg.Point) (dx, dy vg.Length) {
	var across, down []vg.Length
	for i := 0; i < len(centres); i += 1 + len(centres)/50 {
		inRow, inColumn := vg.Length(math.Inf(1)), vg.Length(math.Inf(1))
		for _, other := range centres {
			d := other.Sub(centres[i])
			x, y := max(d.X, -d.X), max(d.Y, -d.Y)
			if x > 4*y {
				inRow = min(inRow, x)
			} else if y > 4*x {
				inColumn = min(inColumn, y)
			}
		}
		across = append(across, inRow)
		down = append(down, inColumn)
	}
	median := func(lengths []vg.Length) vg.Length {
		if len(lengths) == 0 {
			return 0
		}
		slices.Sort(lengths)
		return min(lengths[len(lengths)/2], 20)
	}
	return median(across), median(down)
}
