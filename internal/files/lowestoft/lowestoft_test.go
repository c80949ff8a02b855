package lowestoft

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// read gives a table's rows as lines, or its error; and its warnings. Each message starts with its code.
func read(format string, files map[string]string) (string, []string) {
	f := Folder{Name: "stock", Paths: slices.Sorted(maps.Keys(files)), Open: func(name string) ([]byte, error) { return []byte(files[name]), nil }}
	t, remarks, err := f.Read(format)
	if err != nil {
		p := pipeline.Problems(err)[0]
		return p.Code + ": " + p.Detail, nil
	}
	var warnings []string
	for _, f := range remarks.Findings {
		warnings = append(warnings, finding.Key(f.Code, f.Subject)+": "+f.Text)
	}
	return lines(t), warnings
}

func lines(t *pipeline.Table) string {
	var text strings.Builder
	for row := range t.Len() {
		for _, c := range t.Columns() {
			text.WriteString(c.Text(row) + "|")
		}
		text.WriteString(t.Place(row).String() + "\n")
	}
	return text.String()
}

const head = "Title\n1 2\n2001 2002\n3 4\n"

func TestData(t *testing.T) {
	const surveys = "\n102\n\"North sea\"\t\n2001 2002\n1 1 0.25 0.75\n0 1\n2 10 NA\n"
	for _, c := range []struct{ name, text, want, warning string }{
		{"nm.dat", head + "1\n1 2\n\n3 4D0 # a remark\n", "natural_mortality||2002|4|4||nm.dat line 8", ""},
		{"Cod_NM.DAT", "\uFEFF" + strings.ReplaceAll(head+"2\n1, 2,\nSource: a report", "\n", "\t\r\n"), "natural_mortality||2002|4|2||Cod_NM.DAT line 6", ""},
		{"pf.dat", head + "3\n0.5", "f_before_spawning||2002|4|0.5||pf.dat line 6", ""},
		{"pm.dat", head + "5\n0.1\n0.2\n", "m_before_spawning||2002|4|0.2||pm.dat line 7", ""},
		{"cn.dat", head + "1\n1 2 0\n3 4 0\n", "catch||2002|4|4|", ""},
		{"cn.dat", head + "1\n1 2 0\n3 4 9\n", "catch||2002|4|4|", "lowestoft.unread-numbers[cn.dat columns]: cn.dat line 7"},
		{"cn.dat", head + "1\n1 2\n3 4\nWeights\n1 0.1\n", "catch||2002|4|4|", "lowestoft.unread-numbers[cn.dat rows]: cn.dat line 9"},
		{"cn.dat", head + "1\n1 2\n3 4\n#'@weight\n##' matrix(0.1,2,2)\n", "catch||2002|4|4|", "lowestoft.unused-attribute[cn.dat weight]: cn.dat line 8"},
		{"survey.dat", surveys + "1 1 1\n#' @cov-weight\n", "survey|North sea|2002|1|1|", "lowestoft.unused-attribute[survey.dat cov-weight]"},
		{"cn.dat", "Simulated " + head + "3\n1", "catch||2002|4|1||true|", ""},
		{"cn.dat", head + "1\n1 2\n3 400 4\n", "catch||2002|4|400|", "lowestoft.uneven-row[cn.dat]: cn.dat line 7: this row has 3 cells"},
		{"cn.dat", head + "1\n1 2\n3 4\n5 6\n", "catch||2002|4|4|", "lowestoft.unread-numbers[cn.dat rows]: cn.dat line 8"},
		{"cn.dat", head + "1\n1 2\n3\n", "lowestoft.malformed: cn.dat line 7: the row for 2002 needs 2 numbers", ""},
		{"cn.dat", head + "1\n1 2\n", "lowestoft.malformed: cn.dat line 6: the file ends before the row for 2002", ""},
		{"cn.dat", head + "1\n1,5 2\n3 4\n", `cn.dat line 6: the row for 2001 should be here, but "1,5"`, ""},
		{"cn.dat", head + "1\n2001 1 2\n2002 3 4\n", "the row starts with its year", ""},
		{"cn.dat", head + "4\n1\n", "cn.dat line 5: the layout is 4", ""},
		{"cn.dat", "Title\n1 2\n2001 200200\n", "cn.dat line 3: the years run from", ""},
		{"cn.dat", "Title\n1,2\n2001,2002,,\n3,4\n1,\n1,2.5,\n,,\n3,4.5\n", "catch||2002|4|4.5||cn.dat line 8", ""},
		{"cn.dat", "Title\n1,2\n2001,2002\n3,4\n1\n,2,9\n3,4\n", "lowestoft.malformed: cn.dat line 6", ""},
		{"survey.dat", "\n102\nA\n2001,2001\n1,1,0,1\n3,3\n2,8\n", "survey|A|2001|3|4|0.5|", ""},
		{"survey.dat", surveys + "1 1 1\r\n\x1a", "survey|North sea|2002|1|1|", ""},
		{"cn.dat", "", "the file ends before", ""},
		{"catch.csv", "", "lowestoft.which-file: stock has no Lowestoft files", ""},
		{"survey.dat", surveys + "4 8 -1\n", "survey|North sea|2001|0|5|0.5|survey.dat line 7\nsurvey|North sea|2001|1||0.5|", ""},
		{"survey.dat", surveys + "-1 -1 -1\n", "survey|North sea|2002|0||", ""},
		{"survey.dat", surveys + "0 1 1\n", "survey|North sea|2002|0||", "lowestoft.no-effort[North sea 2002]: survey.dat line 8: the effort is not above zero"},
		{"survey.dat", surveys + "1 1 1\nNorth sea\n2001 2001\n1 1 0 0\n-1 -1\n1 7\n", "survey|North sea (2)|2001||7|0|survey.dat line 13", ""},
		{"survey.dat", surveys + "1 1 1\n1 2 2\n", "survey.dat line 9: a survey's name should be here", ""},
		{"survey.dat", surveys + "South\n", `survey.dat line 8: the row of North sea for 2002 should be here, but "South"`, ""},
		{"survey.dat", strings.Replace(surveys, "0.75", "9", 1), "survey.dat line 5: North sea runs from 0.25 to 9", ""},
	} {
		got, warnings := read(Data, map[string]string{c.name: c.text})
		if !strings.Contains(got, c.want) || (c.warning == "") != (warnings == nil) || !strings.Contains(strings.Join(warnings, ""), c.warning) {
			t.Errorf("%q gives\n%s%q; want %q and %q", c.text, got, warnings, c.want, c.warning)
		}
	}
}

func TestWhichFilesAreRead(t *testing.T) {
	const one, two = head + "3\n1", head + "3\n2"
	got, warnings := read(Data, map[string]string{"cn.dat": one, "old_cn.dat": two, "notes.txt": ""})
	if !strings.Contains(got, "catch||2001|3|1|") || len(warnings) != 1 || !strings.Contains(warnings[0], "lowestoft.unread-file[old_cn.dat]") {
		t.Errorf("got %s%q", got, warnings)
	}
	if got, _ := read(Data, map[string]string{"a_cn.dat": one, "b_cn.dat": two}); !strings.Contains(got, "lowestoft.which-file: a_cn.dat and b_cn.dat") {
		t.Error(got)
	}
}

func TestConfig(t *testing.T) {
	for text, want := range map[string]string{
		"# saved\n$minAge 1\n$empty\n#\n$keys \n# a b\n 0 \"AR\"\n\n-1 NA": "minAge|1|model.cfg line 2\nempty||model.cfg line 3\nkeys|0 AR|model.cfg line 7\nkeys|-1 NA|model.cfg line 9\n",
		"$minAge\n1\n$minAge\n2": "model.cfg line 3: $minAge is also on line 1",
		"# Min age\n1\n":         "sam-config.malformed: model.cfg line 2: these values have no name",
		"":                       "the file has no settings",
	} {
		if got, _ := read(Config, map[string]string{"model.cfg": text}); !strings.Contains(got, want) {
			t.Errorf("%q gives\n%s\nwant %s", text, got, want)
		}
	}
	if got, warnings := read(Config, map[string]string{"cn.dat": ""}); got != "" || len(warnings) != 1 || !strings.HasPrefix(warnings[0], "sam-config.no-file") {
		t.Errorf("a folder without one gives %s%q", got, warnings)
	}
}

func TestUnitsInTitles(t *testing.T) {
	for title, want := range map[string]float64{
		"Catch in Numbers (MILLIONS)": 1e6, "Catch (10^6)": 1e6, "Catch ('000 000)": 1e6, "Catch, thousands of millions": 1e9, "Catch (individuals)": 1,
		"catch.n (units : thousands )": 1e3, "Thousands of individuals": 1e3, "Catch ('000)": 1e3, "Catch x1000": 1e3, "Numbers*10**-3": 1e3,
		"cn_00001.dat auto written": 0, "Cod, 1963-2000": 0, "Vermillion rockfish": 0,
	} {
		if got := catchUnitIn(title); got != want {
			t.Errorf("%q gives %g, want %g", title, got, want)
		}
	}
	for title, isWarned := range map[string]bool{"Catch (millions)": true, "Catch (thousands)": false} {
		_, warnings := read(Data, map[string]string{"cn.dat": title + "\n1 2\n2001 2002\n3 4\n3\n1"})
		if strings.Contains(strings.Join(warnings, ""), "Set catch_unit = 1000000 ") != isWarned {
			t.Errorf("%q gives %q", title, warnings)
		}
	}
	for title, isWarned := range map[string]bool{
		"Mean weight (grams)": true, "Weight (g)": true, "Weight in g": true, "stock.wt (units : g )": true, "Weight, tonnes": true, "Weight [lb]": true,
		"Mean Weight in Stock (kilograms)": false, "stock.wt (units : kg )": false, "kg, from grams": false, "Cod in 7.e-g": false, "Sole 7(g)": false,
	} {
		_, warnings := read(Data, map[string]string{"sw.dat": title + "\n1 2\n2001 2002\n3 4\n3\n1"})
		if strings.HasPrefix(strings.Join(warnings, ""), "lowestoft.title-unit[sw.dat]: sw.dat line 1") != isWarned {
			t.Errorf("%q gives %q", title, warnings)
		}
	}
}
