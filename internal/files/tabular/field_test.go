package tabular_test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/pipeline"
)

func field(t *testing.T, folder, pattern string, opt options) (*pipeline.Table, []string) {
	t.Helper()
	var files []tabular.File
	for _, name := range must(filepath.Glob(filepath.Join(stagetest.Shared(t, "field/"+folder), pattern))) {
		files = append(files, tabular.File{Name: name, Data: must(os.ReadFile(name))})
	}
	table, remarks, err := tabular.Read(files, opt)
	if err != nil {
		t.Fatal(err)
	}
	return table, remarks.Warnings
}

// Cod of 35 cm and up per hour, in the first quarter's valid hauls. The reference was worked out with R.
func TestFieldDATRAS(t *testing.T) {
	hh, _ := field(t, "datras", "*.zip", options{Member: "*.csv", Table: "HH", Missing: everywhere("-9")})
	hl, warnings := field(t, "datras", "*.zip", options{Member: "*.csv", Table: "HL", Missing: everywhere("-9")})
	if len(warnings) != 1 || !strings.Contains(warnings[0], `"lngtcode" has "."`) {
		t.Errorf("warnings: %q", warnings)
	}
	haul := func(t *pipeline.Table, row int) (key string) {
		for _, name := range []string{"quarter", "country", "ship", "gear", "stno", "haulno"} {
			key += t.Column(name).Text(row) + " "
		}
		return key
	}
	perHour, raised, total := map[string]float64{}, map[string]bool{}, 0.0
	for row := range hh.Len() {
		if hh.Column("quarter").Number(row) == 1 && hh.Column("haulval").Text(row) == "V" {
			perHour[haul(hh, row)] = 60 / hh.Column("hauldur").Number(row)
			raised[haul(hh, row)] = hh.Column("datatype").Text(row) == "C" // already a whole catch per hour
		}
	}
	for row := range hl.Len() {
		mm := hl.Column("lngtclass").Number(row) * map[string]float64{".": 1, "0": 1, "1": 10}[hl.Column("lngtcode").Text(row)]
		if hl.Column("validaphiaid").Number(row) == 126436 && mm >= 350 {
			n := hl.Column("hlnoatlngt").Number(row)
			if !raised[haul(hl, row)] {
				n *= hl.Column("subfactor").Number(row) * perHour[haul(hl, row)]
			}
			total += n
		}
	}
	if got := total / float64(len(perHour)); math.Abs(got-352.495) > 5e-4 || len(perHour) == 0 {
		t.Errorf("got %.4f from %d hauls", got, len(perHour))
	}
}

func TestFieldReport(t *testing.T) {
	for table, rows := range map[string]int{"derived_quantities": 193, "time_series": 24, "parameters": 59, "likelihood": 16, "likelihood_by_fleet": 60, "index_fits": 16, "run": 1} {
		got, warnings := field(t, "stock-synthesis", "Report.sso", options{Table: table})
		if got.Len() != rows || warnings != nil {
			t.Errorf("%s has %d rows; %v", table, got.Len(), warnings)
		}
		if table == "derived_quantities" && !strings.Contains(string(tabular.CSV(got, false)), "\nSSB_2022,SSB,2022,9552.99,1814.99\n") {
			t.Error("SSB_2022 is wrong")
		}
	}
}

func TestFieldYearlyFiles(t *testing.T) {
	names := []string{"time", "x", "y", "lat", "lon", "depth"}
	for mm := 30; mm <= 180; mm += 5 {
		names = append(names, "n"+strconv.Itoa(mm))
	}
	tows, warnings := field(t, "nefsc-raw", "bin5mm*.csv", options{Names: names, FileColumn: "file"})
	if tows.Len() != 20_080 || warnings != nil || tows.Column("file").Text(0) != "bin5mm1979GB.csv" {
		t.Errorf("%d tows; %v", tows.Len(), warnings)
	}
}

// R prints every cell of its own reading, numbers with all their digits and chron's days as dates.
func TestFieldRData(t *testing.T) {
	const cells = `d <- get(load(commandArgs(TRUE))); for (x in d) {
		if (inherits(x, "dates")) x <- format(as.Date(as.numeric(unclass(x)), origin = "1970-01-01"));
		writeLines(ifelse(is.na(x), "", if (is.numeric(x)) sprintf("%.17g", x) else as.character(x))) }`
	folder := stagetest.Shared(t, "field/r-data")
	if _, err := exec.LookPath("Rscript"); err != nil {
		t.Skip("needs R, as the reference")
	}
	for _, name := range []string{"SA3_v2021.1.rda", "catch_nwfsc_combo.rda"} {
		table, warnings := field(t, "r-data", name, options{})
		want := strings.Split(string(must(exec.Command("Rscript", "-e", strings.Join(strings.Fields(cells), " "), filepath.Join(folder, name)).Output())), "\n")
		if len(want)-1 != table.Len()*len(table.Names()) || warnings != nil {
			t.Fatalf("%s: R has %d cells; %v", name, len(want)-1, warnings)
		}
		t.Logf("%s: %d cells", name, len(want)-1)
		for j, c := range table.Columns() {
			for row := range c.Len() {
				cell := want[j*c.Len()+row]
				if x, err := strconv.ParseFloat(cell, 64); err == nil && c.Type() == pipeline.Number {
					cell = pipeline.FormatNumber(x)
				}
				if c.Text(row) != cell {
					t.Fatalf("%s, %s, row %d: got %q, want %q", name, c.Name, row+1, c.Text(row), cell)
				}
			}
		}
	}
}
