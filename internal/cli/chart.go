package cli

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
)

// misnamedChart warns if a chart's file name suggests a format other than SVG.
func misnamedChart(path string) graph.Diagnostics {
	ending := filepath.Ext(path)
	if ending == "" || strings.EqualFold(ending, ".svg") {
		return nil
	}
	return graph.Diagnostics{graph.WarningOf(chartIsSVG.Finding(
		"%s will contain SVG, whatever its name.\nCall it %s.svg.", path, strings.TrimSuffix(path, ending)))}
}

// writeChart writes the file that --chart names.
func writeChart(path string, svg []byte) error {
	err := disk.WriteNew(path, svg, 0o666)
	if errors.Is(err, fs.ErrExist) {
		if isOtherFile(path) {
			return finding.WrongUsage.Invalidf("", "%s exists, and is not a chart.\nGive --chart another name.", path)
		}
		err = os.WriteFile(path, svg, 0o666) // it may be a link, or a device such as /dev/stdout
	}
	return disk.Explain(path, err)
}

// isOtherFile reports whether a file has contents that are not SVG, and is not named like a picture.
func isOtherFile(path string) bool {
	info, err := os.Stat(path)
	isPicture := slices.Contains([]string{".svg", ".png", ".pdf", ".jpg"}, strings.ToLower(filepath.Ext(path)))
	if err != nil || !info.Mode().IsRegular() || filepath.Ext(path) == "" || isPicture {
		return false
	}
	data, _ := os.ReadFile(path)
	return len(data) > 0 && !bytes.Contains(data, []byte("<svg"))
}
