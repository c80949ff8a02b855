package diagnostics

import "github.com/pecten-engine/pecten/stages/internal/numeric/stats"

// runsTest is the Wald-Wolfowitz test on the signs of residuals, against too few runs.
func runsTest(residuals []float64, alpha float64) RunsTest {
	signs := stats.CountRuns(residuals)
	test := RunsTest{Positive: signs.Positive, Negative: signs.Negative, Runs: signs.Runs}
	if m, n := test.Positive, test.Negative; m > 0 && n > 0 {
		test.Expected = new(1 + 2*float64(m*n)/float64(m+n))
		test.P = new(signs.Chance())
		test.Passed = new(*test.P >= alpha)
	}
	return test
}
