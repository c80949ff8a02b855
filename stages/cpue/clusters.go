package cpue

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/sandwich"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// clusters is the coefficients' covariance if the records of a cluster are correlated.
type clusters struct {
	covariance *mat.SymDense
	count      int
}

// newClusters groups the records by some columns, and computes the sandwich
// covariance. It returns nil if there are too few clusters.
func (r *regression) newClusters(x *mat.Dense, data *records, columns []string) (*clusters, error) {
	n, p := x.Dims()
	keys := make([]string, n)
	for _, name := range columns {
		labels, err := schema.Labels(data.table, name)
		if err != nil {
			return nil, err
		}
		for i, label := range labels {
			keys[i] += label + "\x00"
		}
	}
	scores := sandwich.NewScores(p)
	for i, key := range keys {
		residual := data.logRates[i] - mat.Dot(x.RowView(i), r.coefficients)
		if data.weights != nil {
			residual *= data.weights[i]
		}
		scores.Add(key, residual, x.RawRowView(i))
	}
	if scores.Clusters() < sandwich.MinClusters {
		return nil, nil
	}
	covariance := scores.RegressionCovariance(n, &r.inverse, r.inverse.T())
	return &clusters{covariance: covariance, count: scores.Clusters()}, nil
}

// uncertainty is the standard error of a prediction and its degrees of freedom.
// The sandwich is too small with few clusters, and where a term fits each
// cluster's mean. So the error is never below that for independent records.
func (r *regression) uncertainty(row mat.Vector) (se, df float64) {
	_, independentSE := r.predict(row)
	if r.clusters == nil {
		return independentSE, r.df
	}
	clusteredVariance := max(mat.Inner(row, r.clusters.covariance, row), 0)
	se = max(independentSE, math.Sqrt(clusteredVariance))
	df = min(r.df, float64(r.clusters.count-1))
	return se, df
}

// allowForClusters makes the standard errors allow for the clusters that the
// argument cluster names. Without that argument, it only looks for likely clusters.
func (r *regression) allowForClusters(env *pipeline.Env, x *mat.Dense, data *records, a Args) error {
	if len(a.Cluster) == 0 {
		r.warnOfLikelyClusters(env, x, data, a.Period)
		return nil
	}
	c, err := r.newClusters(x, data, a.Cluster)
	if err != nil {
		return err
	}
	if c == nil {
		return codes.TooFew.Invalidf("", "The records form fewer than %d clusters.\nName columns that give smaller clusters, or remove cluster.", sandwich.MinClusters)
	}
	r.clusters = c
	env.Notef("The standard errors allow for %d clusters. The analysis of variance does not.", c.count)
	return nil
}

// warnOfLikelyClusters tries each column that is named for a trip or a vessel as
// a cluster within the period. It warns if one raises the standard errors by over 30%.
func (r *regression) warnOfLikelyClusters(env *pipeline.Env, x *mat.Dense, data *records, period string) {
	largestRatio := 1.3
	advice := ""
	for _, name := range data.table.Names() {
		firstWord, _, _ := strings.Cut(name, "_")
		if name == period || !slices.Contains([]string{"trip", "vessel", "boat"}, firstWord) {
			continue
		}
		c, err := r.newClusters(x, data, []string{name, period})
		if err != nil || c == nil {
			continue // the column does not label every record, or has too few clusters
		}
		if ratio := r.medianSERatio(c); ratio > largestRatio {
			largestRatio = ratio
			advice = strconv.Quote(name) + ", " + strconv.Quote(period)
		}
	}
	if advice != "" {
		codes.NotIndependent.About("cluster").Warnf(env, "The records are not independent: with clusters, the standard errors are typically %.2g times as large.\n"+
			"Set cluster = [%s].", largestRatio, advice)
	}
}

// medianSERatio is the median, over the coefficients, of the standard error with
// clusters divided by that for independent records.
func (r *regression) medianSERatio(c *clusters) float64 {
	ratios := make([]float64, r.coefficients.Len())
	for j := range ratios {
		_, se := r.predict(r.coefficientRow(j))
		ratios[j] = math.Sqrt(c.covariance.At(j, j)) / max(se, 1e-12)
	}
	return stats.Quantiles(ratios, 0.5)[0]
}
