package language

import (
	"fmt"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

type checkBlock struct {
	Condition bool   `arg:"condition" doc:"What must be true."`
	Message   string `arg:"message" doc:"What to say if it is not."`
	Severity  string `arg:"severity" default:"error" oneof:"error,warning"`
}

func (s *scope) concludeCheck(d *decl, c *graph.Conclusion) graph.Diagnostics {
	block, dec, ok := decodeBlock[checkBlock](s, d)
	if !ok {
		return dec.Diags
	}
	c.Checks = append(c.Checks, graph.Check{Name: d.module.prefix + d.name, Passed: block.Condition})
	if block.Condition {
		return nil
	}
	diag := graph.ErrorsOf(checkFailed.Failf("%s", block.Message))[0]
	if block.Severity == "warning" {
		diag = graph.WarningOf(checkWarns.About(d.name).Finding("%s", block.Message))
		diag.Address = d.address()
	}
	diag.Summary = fmt.Sprintf("Check %q failed", d.name)
	return graph.Diagnostics{s.At(dec.Locate("condition"), diag)}
}
