package cpue

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// clusters is the sandwich covariance of Liang and Zeger (1986), for G clusters,
// n records and p coefficients. With u the sum of weight × residual × x in a cluster,
//
//	V = (XᵀWX)⁻¹ Σ u uᵀ (XᵀWX)⁻¹ × G/(G − 1) × (n − 1)/(n − p)
type clusters struct {
	covariance mat.SymDense
	count      int
}

// fewestClusters is the least from which the sandwich means anything.
const fewestClusters = 5

// newClusters groups the records by some columns. It is nil with too few groups.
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
	index := map[string]int{}
	var scores []float64
	for i, key := range keys {
		g, ok := index[key]
		if !ok {
			g, index[key], scores = len(index), len(index), append(scores, make([]float64, p)...)
		}
		residual := data.logRates[i] - mat.Dot(x.RowView(i), r.coefficients)
		if data.weights != nil {
			residual *= data.weights[i]
		}
		floats.AddScaled(scores[g*p:(g+1)*p], residual, x.RawRowView(i))
	}
	c := &clusters{count: len(index)}
	if c.count < fewestClusters {
		return nil, nil
	}
	var shifts mat.Dense
	shifts.Product(&r.inverse, r.inverse.T(), mat.NewDense(c.count, p, scores).T())
	c.covariance.SymOuterK(float64(c.count)/float64(c.count-1)*float64(n-1)/r.df, &shifts)
	return c, nil
}

// uncertainty is the standard error of a prediction and its degrees of freedom.
// The sandwich runs low with few clusters, and where a term fits each one's
// mean, so it is never taken below the error for independent records.
func (r *regression) uncertainty(row mat.Vector) (se, df float64) {
	if _, se = r.predict(row); r.clusters == nil {
		return se, r.df
	}
	return max(se, math.Sqrt(max(mat.Inner(row, &r.clusters.covariance, row), 0))), min(r.df, float64(r.clusters.count-1))
}

// allowForClusters uses the clusters that were named. Without any it tries the
// columns that usually are, and warns if they matter.
func (r *regression) allowForClusters(env *pipeline.Env, x *mat.Dense, data *records, a Args) (err error) {
	if len(a.Cluster) > 0 {
		if r.clusters, err = r.newClusters(x, data, a.Cluster); err == nil && r.clusters == nil {
			return pipeline.Invalidf("", "Too few clusters", "The records fall in fewer than %d clusters. Name smaller ones, or remove cluster.", fewestClusters)
		}
		if err == nil {
			env.Notef("The standard errors allow for %d clusters. The analysis of variance does not.", r.clusters.count)
		}
		return err
	}
	worst, advice := 1.3, ""
	for _, name := range data.table.Names() {
		word, _, _ := strings.Cut(name, "_")
		if name == a.Period || !slices.Contains([]string{"trip", "vessel", "boat"}, word) {
			continue
		}
		// A column that cannot label every record is no candidate.
		if c, _ := r.newClusters(x, data, []string{name, a.Period}); c != nil {
			if ratio := r.understatement(c); ratio > worst {
				worst, advice = ratio, strconv.Quote(name)+", "+strconv.Quote(a.Period)
			}
		}
	}
	if advice != "" {
		env.Warnf("The records are not independent: with cluster = [%s] the standard errors are typically %.2g times as large. Set it.", advice, worst)
	}
	return nil
}

// understatement is the median over the coefficients of the clustered SE over the plain one.
func (r *regression) understatement(c *clusters) float64 {
	ratios := make([]float64, r.coefficients.Len())
	for j := range ratios {
		unit := mat.NewVecDense(len(ratios), nil)
		unit.SetVec(j, 1)
		_, se := r.predict(unit)
		ratios[j] = math.Sqrt(c.covariance.At(j, j)) / max(se, 1e-12)
	}
	return stats.Quantiles(ratios, 0.5)[0]
}
