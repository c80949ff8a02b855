package command

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
)

// A command's cached results outlive the code that made them, for as long as
// revision stays the same. These tests pin what the revision means.
const pinnedRevision = 3

func checkPinned(t *testing.T, what string, want, got any) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s changed (-want +got):\n%s\n"+
			"The same arguments now give another result than the one in users' caches. If the change is meant, "+
			"raise `revision` in stages/command/inspect.go, and then update pinnedRevision and this test.", what, diff)
	}
}

func TestRevisionIsThePinnedOne(t *testing.T) {
	if revision != pinnedRevision {
		t.Errorf("revision is %d, but these tests describe revision %d. Update them and pinnedRevision.", revision, pinnedRevision)
	}
}

func TestOnlyResultsThatAreReadDifferentlyHaveTheNewRevision(t *testing.T) {
	for file, want := range map[string]int{"out.CSV": 1, "out.arrow": 1, "Report.sso": 2, "fit.rds": 2, "model.rep": 2} {
		a := Args{Results: []Table{{File: "first.csv"}, {File: file}}}
		if onWindows {
			want = 3
		}
		if got := revisionOf(reflect.ValueOf(a)); got != want {
			t.Errorf("%s has the revision %d, want %d", file, got, want)
		}
	}
}

func TestRevisionPinsWhatTheProgramIsGiven(t *testing.T) {
	temp := useTempDir(t)
	t.Setenv("NOT_INHERITED", "1")
	null := []bool{false, false, false, true}
	table := must(pipeline.NewTable(
		pipeline.TextColumn("stratum", []string{"007", `Sète, "old"`, "=1+1", ""}, null),
		pipeline.NumberColumn("catch", []float64{0.30000000000000004, -1234567, 1e-7, 0}, null).Described("t", "Catch."),
		pipeline.BoolColumn("valid", []bool{true, false, true, false}, null),
	))
	oneColumn := must(pipeline.NewTable(pipeline.NumberColumn("x", []float64{1, 0}, []bool{false, true})))
	a := program("describe given.json", "two words", "", "*.csv", "$HOME", `a"b`)
	a.Env = map[string]string{"SPAN": "0.8", "TZ": "America/Halifax"}
	a.Files = map[string]pipeline.File{"R/fit.R": file("x <- 1\r\n"), "raw.bin": file("\x00\xff")}
	a.Tables = map[string]*pipeline.Table{"tows.csv": table, "tows.arrow": table, "one.csv": oneColumn}
	a.Keep = []string{"given.json"}

	var got given
	must(0, json.Unmarshal(stagetest.Run[Result](t, Kind, a).Files["given.json"].Data, &got))

	checkPinned(t, "The arguments", []string{asProgram, "describe given.json", "two words", "", "*.csv", "$HOME", `a"b`}, got.Args)
	files := map[string]string{}
	for name, data := range got.Files {
		files[name] = string(data)
	}
	files["tows.arrow"] = "SHA-256 " + string(pipeline.HashBytes(got.Files["tows.arrow"]))
	checkPinned(t, "The files", map[string]string{
		"R/fit.R":    "x <- 1\r\n",
		"raw.bin":    "\x00\xff",
		"one.csv":    "x\n1\nNA\n",
		"tows.csv":   "stratum,catch,valid\n007,0.30000000000000004,true\n\"Sète, \"\"old\"\"\",-1234567,false\n=1+1,1e-07,true\n,,\n",
		"tows.arrow": "SHA-256 00a44fb63abb414885ea6c043401efa693d64d1f147307c677c20c9fd4845747",
	}, files)
	checkPinned(t, "The home folder's contents", []string(nil), got.Home)

	base := filepath.Dir(got.Dir)
	if filepath.Dir(base) != temp {
		t.Errorf("the program ran in %s, which is not in a new folder of %s", got.Dir, temp)
	}
	home := filepath.Join(base, "tmp")
	programs := filepath.Dir(a.Program.Path)
	variables := []string{
		"HOME=" + home, "LC_ALL=C.UTF-8", "PATH=" + programs + ":/usr/local/bin:/usr/bin:/bin",
		"SPAN=0.8", "TMPDIR=" + home, "TZ=America/Halifax",
	}
	if runtime.GOOS == "windows" {
		root := os.Getenv("SystemRoot")
		variables = []string{
			"APPDATA=" + home, "COMSPEC=" + root + `\System32\cmd.exe`, "HOME=" + home, "LOCALAPPDATA=" + home,
			"PATH=" + programs + ";" + root + `\System32;` + root, "PATHEXT=.COM;.EXE;.BAT;.CMD",
			"PROCESSOR_ARCHITECTURE=" + strings.ToUpper(runtime.GOARCH), "SPAN=0.8", "SYSTEMDRIVE=" + root[:2], "SYSTEMROOT=" + root,
			"TEMP=" + home, "TMP=" + home, "TMPDIR=" + home, "TZ=America/Halifax", "USERPROFILE=" + home, "WINDIR=" + root,
		}
	}
	checkPinned(t, "The variables", variables, got.Variables)
	checkPinned(t, "The default time zone", []Line{{"UTC"}}, stagetest.Run[Result](t, Kind, program("getenv TZ")).Log)
}

// describeTable gives a line for each column: its name, its type, its unit and every cell.
func describeTable(t *pipeline.Table) (lines []string) {
	for _, c := range t.Columns() {
		line := strings.TrimSpace(fmt.Sprint(c.Name, " ", c.Type(), " ", c.Unit)) + ":"
		for row := range c.Len() {
			switch {
			case c.IsNull(row):
				line += " null"
			case c.Type() == pipeline.Number:
				line += " " + strconv.FormatFloat(c.Number(row), 'g', -1, 64)
			default:
				line += " " + strconv.Quote(c.Text(row))
			}
		}
		lines = append(lines, line)
	}
	return lines
}

func TestRevisionPinsHowResultsAreRead(t *testing.T) {
	fixture := func(name string) string {
		return string(must(os.ReadFile(stagetest.Path("internal/files/tabular/testdata/" + name))))
	}
	outputs := map[string]struct {
		data     string
		settings Table
		want     []string
	}{
		"numbers": {
			data: "Year,Catch (t),tiny,fortran,share,grouped\n2012,0.30000000000000004,1e-300,0.25D+02,12%,\"1,234.5\"\n2013,-7,2.5E3,1.0d-01,0.5%,12\n",
			want: []string{
				"year number: 2012 2013", "catch_t number t: 0.30000000000000004 -7", "tiny number: 1e-300 2500",
				"fortran number: 25 0.1", "share number: 0.12 0.005", "grouped number: 1234.5 12",
			},
		},
		"nulls": {
			data: "n,port,nothing\n1,Digby,\nNA,NA,NA\nNaN,,\n,NULL,\nNULL,.,\n",
			want: []string{"n number: 1 null null null null", `port text: "Digby" null null "NULL" "."`, "nothing number: null null null null null"},
		},
		"labels": {
			data: "tow,stratum,rectangle,trip,division,n\n007,6460c,37E5,12345678901234567,\"7.10\",1\n12,6060,36E6,2,\"7.1\",2\n",
			want: []string{
				`tow text: "007" "12"`, `stratum text: "6460c" "6060"`, `rectangle text: "37E5" "36E6"`,
				`trip text: "12345678901234567" "2"`, `division text: "7.10" "7.1"`, "n number: 1 2",
			},
		},
		"dates": {
			data: "iso,day_first,named,zoned,n\n2013-04-25,25/04/2013,4-Mar-97,2013-04-25 14:30+0100,1\n2013-04-25 06:05:04,03/04/2013,,2013-04-25T00:00:00Z,2\n",
			want: []string{
				`iso text: "2013-04-25" "2013-04-25T06:05:04"`, `day_first text: "2013-04-25" "2013-04-03"`, `named text: "1997-03-04" null`,
				`zoned text: "2013-04-25T14:30:00+01:00" "2013-04-25T00:00:00Z"`, "n number: 1 2",
			},
		},
		"write_csv": { // as R writes it, with row numbers
			data: "\"\",\"note\",\"ok\",\"n\"\r\n\"1\",\"a, \"\"b\"\"\nc\",TRUE,1\r\n\"2\",\"NA\",FALSE,2\r\n\"3\",NA,NA,3\r\n\"4\",\" Sète \",TRUE,4\r\n",
			want: []string{`note text: "a, \"b\"\nc" "NA" null "Sète"`, `ok bool: "true" "false" null "true"`, "n number: 1 2 3 4"},
		},
		"write_csv2": {
			data: "\ufeffyear;f\n2012;0,25\n2013;1,250\n",
			want: []string{"year number: 2012 2013", "f number: 0.25 1.25"},
		},
		"admb": {
			data: "# year SSB\n 2012   1.5e+03\n 2013      1200\n",
			want: []string{"year number: 2012 2013", "ssb number: 1500 1200"},
		},
		"settings": {
			data:     "area,code,b\n1,010,-9\n2,020,-9.0\n3,030,5\n",
			settings: Table{Types: map[string]string{"area": "text", "code": "number"}, Units: map[string]string{"b": "kg"}, Missing: []string{"-9"}},
			want:     []string{`area text: "1" "2" "3"`, "code number: 10 20 30", "b number kg: null null 5"},
		},
		"arrow": { // a stream with the types string, int32, float32, date32 and boolean
			data: string(must(os.ReadFile("testdata/types.arrow"))),
			want: []string{`tow_id text: "007" "NA"`, "n number: 3 null", "single number: 0.1 null", `day text: "2013-04-25" null`, `ok bool: "true" null`},
		},
		"rds": {
			data: fixture("tows.rds"),
			want: []string{"year number: 2020 2021", "n number: 3 4"},
		},
		"synthesis": {
			data:     fixture("Report.sso"),
			settings: Table{Table: "derived_quantities"},
			want: []string{
				`label text: "SSB_Virgin" "SSB_2001" "Bratio_2001"`, `quantity text: "SSB_Virgin" "SSB" "Bratio"`,
				"year number: null 2001 2001", "value number: 5000 1250.5 0.2501", "sd number: 300 110.25 0.02",
			},
		},
	}
	a := program()
	a.Files = map[string]pipeline.File{}
	for name, output := range outputs {
		a.Files[name+".in"] = file(output.data)
		a.Args = append(a.Args, "copy "+name+".in "+name+".out")
		result := output.settings
		result.Name = name
		result.File = name + ".out"
		a.Results = append(a.Results, result)
	}
	useTempDir(t)
	got, _, err := stagetest.Try[Result](t, Kind, a)
	if err != nil {
		checkPinned(t, "Whether the files can be read", "", err.Error())
		return
	}
	for name, output := range outputs {
		checkPinned(t, "The table read from "+name, output.want, describeTable(got.Tables[name]))
	}
}
