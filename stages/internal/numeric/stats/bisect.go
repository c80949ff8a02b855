package stats

// Bisect halves an interval so many times about the point at which isBelow stops
// holding, and returns what is left of it.
func Bisect(low, high float64, times int, isBelow func(float64) bool) (float64, float64) {
	for range times {
		if middle := (low + high) / 2; isBelow(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low, high
}
