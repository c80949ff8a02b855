package allocate

// apportion brings each stratum up to the minimum, then gives the other
// stations one at a time to the stratum where Σ weight²/n falls most:
//
//	gain = weight² / (n (n + 1))
//
// n is the stratum's stations so far, including those already done. Its weight
// depends on the method: it is area × SD in a Neyman allocation, for example.
//
// That is Francis's (1984) rule. As the sum is convex in n, it is also the best
// whole-number form of allocation in proportion to the weights. It returns the
// strata's totals; a tie goes to the first.
func apportion(weights []float64, done []int, minimum, stations int) []int {
	n := make([]int, len(done))
	for h := range n {
		n[h] = max(done[h], minimum)
		stations -= n[h] - done[h]
	}
	for range stations {
		best, bestGain := 0, 0.0
		for h, w := range weights {
			if gain := w * w / (float64(n[h]) * float64(n[h]+1)); gain > bestGain {
				best, bestGain = h, gain
			}
		}
		n[best]++
	}
	return n
}
