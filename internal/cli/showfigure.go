package cli

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/report"
	"github.com/pecten-engine/pecten/internal/words"
)

type figureObject struct {
	objectHead
	Pictures []report.Picture `json:"pictures"`
}

// showFigures prints one figure as an object. In another format it lists the pictures that the address covers.
func (a *app) showFigures(c *store.Catalog, r *store.Record, address, format string) error {
	if err := oneOf("format", format, "table", "json", "object"); err != nil {
		return err
	}
	if format == "object" && address == "" {
		return finding.WrongUsage.Invalidf("", "--format object needs the address of a figure.\n`pecten show --figure` lists them.")
	}
	run := audit.Reopen(c, r)
	if err := run.LoadFigures(a.Kinds); err != nil {
		return err
	}
	gallery := report.NewGallery(run.Result)
	if run.Err != nil {
		return run.Err
	}
	if format != "object" {
		return a.listFigures(gallery, address)
	}
	pictures, flags, err := gallery.Draw(address)
	if err != nil {
		return err
	}
	return printCautioned(a, figureObject{newObjectHead(r, pictures[0].Address, "figure", flags), pictures})
}

func (a *app) listFigures(gallery *report.Gallery, address string) error {
	pictures, warnings, err := gallery.List(address)
	if err != nil {
		return err
	}
	a.caution(warnings)
	return printEither(a, map[string][]report.Picture{"figures": pictures}, func() string {
		var b strings.Builder
		w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
		for _, p := range pictures {
			fmt.Fprintf(w, "%s\t%s\n", p.Address, words.Printable(p.Title))
		}
		_ = w.Flush()
		return b.String()
	})
}
