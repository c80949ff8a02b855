package catchsurvey

import (
	"reflect"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/casa"
	"github.com/pecten-engine/pecten/stages/delaydiff"
	"github.com/pecten-engine/pecten/stages/empirical"
	"github.com/pecten-engine/pecten/stages/klamz"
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
		{catches, "year,catch,bycatch_t\n2000,9,2", "and bycatch"},
		{reflect.TypeFor[[]klamz.Catch](), "year,landings,dead_discards_t\n2000,9,2", `reads "discards"`},
		{reflect.TypeFor[[]klamz.Catch](), "year,landings,discards,dead_discards\n2000,9,4,2", "put all dead discards"},
		{reflect.TypeFor[[]klamz.Catch](), "year,landings,discards,dead_discards\n2000,9,2,2", ""},
		{reflect.TypeFor[[]casa.Landing](), "year,landings,bycatch\n2000,9,2", "as a fleet block"},
		{reflect.TypeFor[[]empirical.Landing](), "year,landings,discards\n2000,9,2", "F counts only the landings"},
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
