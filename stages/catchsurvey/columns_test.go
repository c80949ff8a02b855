package catchsurvey

import (
	"reflect"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/delaydiff"
)

func TestIgnoredColumnsAreNamed(t *testing.T) {
	surveys, catches := reflect.TypeFor[[]Survey](), reflect.TypeFor[[]Catch]()
	for _, c := range []struct {
		rows        reflect.Type
		table, want string
	}{
		{surveys, "year,recruited,recruits,recruits_cv\n2000,9,3,0.2", "set recruits_weight"},
		{surveys, "year,recruited,recruits,discards\n2000,9,3,1", ""},
		{catches, "year,catch,discards\n2000,9,0\n2001,9,2", "add any dead discards"},
		{catches, "year,catch,catch_cv\n2000,9000,0.1", "as exact"},
		{catches, "year,catch,discards\n2000,9,0\n2001,9,", ""},
		{catches, "year,landings,discards,catch\n2000,7,2,9\n2001,8,,8", ""},
		{catches, "year,landings,discards,catch\n2000,9,2,9", "add any dead discards"},
		{reflect.TypeFor[[]delaydiff.Catch](), "year,catch,discards_t\n2000,9,2", "add any dead discards"},
		{reflect.TypeFor[[]delaydiff.Observation](), "year,biomass,recruits,numbers_millions\n2000,9,2,1", `reads "numbers"`},
	} {
		var remarks pipeline.Remarks
		schema.ReportColumns(&remarks, "the table", stagetest.CSV(t, c.table), schema.Fields(c.rows.Elem()))
		stagetest.WantWarning(t, remarks, c.want)
	}
}
