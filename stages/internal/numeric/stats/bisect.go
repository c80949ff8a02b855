package stats

// Bisect halves an interval the given number of times, and returns the part that
// contains the point at which isBelow changes from true to false.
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
