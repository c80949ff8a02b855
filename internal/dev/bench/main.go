// Command bench times Pecten beside its peers, in one run on one machine, and
// prints the ratios. Arguments choose groups of rows, such as casa. A peer that
// is absent from ../shared/peers, or cannot run, leaves its column empty.
package main

import (
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// row compares two costs. Its ratio is theirs over ours, so more is better.
type row struct {
	name, against, unit string
	ours, theirs        float64 // NaN if not measured
	target              float64 // for the ratio; zero if there is none
}

func main() {
	scratch, err := os.MkdirTemp("", "pecten-bench-")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	peers, _ := filepath.Abs("../shared/peers")
	b := &bench{scratch: scratch, peers: peers}

	fmt.Println("| Work | Pecten | Against | Its cost | Ratio | Target |\n|---|---|---|---|---|---|")
	for _, group := range []struct {
		name string
		run  func() []row
	}{
		{"casa", b.casa}, {"age", b.age}, {"sym", b.sym}, {"fundy", b.fundy}, {"glmm", b.glmm}, {"kriging", b.kriging},
		{"engine", b.engine}, {"tables", b.tables}, {"example", b.example}, {"scaling", b.scaling},
		{"cold", b.cold}, {"posterior", b.posterior}, {"influence", b.influence},
	} {
		if len(os.Args) == 1 || slices.Contains(os.Args[1:], group.name) {
			for _, r := range group.run() {
				r.print()
			}
		}
	}
}

func (r row) print() {
	show := func(x float64, unit string) string {
		if math.IsNaN(x) {
			return "not measured"
		}
		return words.Digits(x, 3) + unit
	}
	target := ""
	if ratio := r.theirs / r.ours; r.target > 0 {
		target = show(r.target, "×")
		if ratio < r.target {
			target += ", missed"
		}
	}
	cells := []string{r.name, show(r.ours, " "+r.unit), r.against, show(r.theirs, " "+r.unit), show(r.theirs/r.ours, "×"), target}
	fmt.Println("| " + strings.Join(cells, " | ") + " |")
}
