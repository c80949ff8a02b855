package meatweight

// vector2 has a value for a station's intercept and one for its slope.
type vector2 [2]float64

// matrix2 is a 2 × 2 matrix, by rows. It is a plain value, because gonum's
// matrices would allocate for each station in each evaluation.
type matrix2 [2]vector2

var identity = matrix2{{1, 0}, {0, 1}}

func (a vector2) dot(b vector2) float64   { return a[0]*b[0] + a[1]*b[1] }
func (a vector2) scale(c float64) vector2 { return vector2{c * a[0], c * a[1]} }

// addScaled is a + c b.
func (a vector2) addScaled(c float64, b vector2) vector2 {
	return vector2{a[0] + c*b[0], a[1] + c*b[1]}
}

// outer is a bᵀ.
func (a vector2) outer(b vector2) matrix2 { return matrix2{b.scale(a[0]), b.scale(a[1])} }

// apply is m v.
func (m matrix2) apply(v vector2) vector2 { return vector2{m[0].dot(v), m[1].dot(v)} }

func (m matrix2) transpose() matrix2   { return matrix2{{m[0][0], m[1][0]}, {m[0][1], m[1][1]}} }
func (m matrix2) determinant() float64 { return m[0][0]*m[1][1] - m[0][1]*m[1][0] }
func (m matrix2) trace() float64       { return m[0][0] + m[1][1] }

// addScaled is m + c n.
func (m matrix2) addScaled(c float64, n matrix2) matrix2 {
	return matrix2{m[0].addScaled(c, n[0]), m[1].addScaled(c, n[1])}
}

func (m matrix2) times(n matrix2) matrix2 {
	columns := n.transpose()
	return matrix2{columns.apply(m[0]), columns.apply(m[1])}
}

func (m matrix2) inverse() matrix2 {
	d := 1 / m.determinant()
	return matrix2{{d * m[1][1], -d * m[0][1]}, {-d * m[1][0], d * m[0][0]}}
}
