package audit

import (
	"math"
	"reflect"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func TestDiffTables(t *testing.T) {
	got := DiffTables(
		stagetest.CSV(t, "year,region,t,old\n2011,MA,1,x\n2012,MA,2,x\n2012,GB,3,x\n2010,GB,9,x\n"),
		stagetest.CSV(t, "year,region,t\n2012,GB,3\n2013,MA,4\n2012,MA,\n2011,MA,1\n"))
	want := TableDiff{
		ColumnsRemoved: []string{"old"},
		RowsAdded:      []Row{{2, "year = 2013, region = MA, t = 4"}},
		RowsRemoved:    []Row{{4, "year = 2010, region = GB, t = 9"}},
		Cells:          []CellChange{{3, "year = 2012, region = MA", "t", "2", ""}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestDiffTablesWithoutKey(t *testing.T) {
	got := DiffTables(stagetest.CSV(t, "a,b\n1,1\n1,1\n1,2\n"), stagetest.CSV(t, "a,b\n1,1\n1,5\n1,2\n"))
	if want := (TableDiff{Cells: []CellChange{{2, "", "b", "1", "5"}}}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestLargestDifference(t *testing.T) {
	then := stagetest.CSV(t, "x,gradient,model\n100,1e-14,k=0.50\n200,0,k=1\n")
	for now, want := range map[string]float64{
		"x,gradient,model\n101,3e-14,k=0.50\n200,0,k=1\n": 1.0 / 101,
		"x,gradient,model\n101,1e-14,k=0.25\n200,0,k=1\n": 0.5,
		"x,gradient,model\n100,1e-14,m=0.50\n200,0,k=1\n": math.Inf(1),
		"x,gradient,model\n100,1e-14,k=0.50\n,0,k=1\n":    math.Inf(1),
		"x,gradient,model\n100,1e-14,k=0.50\n":            math.Inf(1),
	} {
		if got := largestDifference("t", then, stagetest.CSV(t, now)); got.size() != want {
			t.Errorf("%q: %v, want %v", now, got, want)
		}
	}
}
