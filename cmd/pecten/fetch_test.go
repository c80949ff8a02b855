package main

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pecten-engine/pecten"
	"github.com/pecten-engine/pecten/pipeline"
)

func TestFetch(t *testing.T) {
	served := map[string]string{"2012.csv": "1,5\n", "2013.csv": "1,7\n"}
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		fmt.Fprint(w, served[path.Base(r.URL.Path)])
	}))
	defer server.Close()
	t.Chdir(t.TempDir())
	sums := ""
	for name, text := range served {
		sums += fmt.Sprintf("%s  %s\n", pipeline.HashBytes([]byte(text)), name)
	}
	source := `variable "data" { default = "data" }
		remote "survey" {
		  url = "` + server.URL + `/v1"
		  into = var.data
		  checksums = "survey.sha256"
		}
		input "tows" {
		  path = "${var.data}/*.csv"
		  names = ["tow", "n"]
		}
		output "n" { value = sum(column(input.tows, "n")) }`
	do := func(errs ...error) {
		if err := errors.Join(errs...); err != nil {
			t.Fatal(err)
		}
	}
	expect := func(command string, code, asked int, want string) {
		t.Helper()
		var out bytes.Buffer
		if got := pecten.Run(t.Context(), strings.Fields(command), &out, &out); got != code || int(requests.Swap(0)) != asked || !strings.Contains(out.String(), want) {
			t.Fatalf("pecten %s: exit %d; want %d, %d requests and %q in\n%s", command, got, code, asked, want, &out)
		}
	}
	do(os.WriteFile("main.hcl", []byte(source), 0o666), os.WriteFile("survey.sha256", []byte(sums), 0o666))
	expect("run", 2, 0, "[input.not-fetched]")
	expect("run", 2, 0, "Run `pecten fetch`")
	expect("fetch", 0, 2, "Downloaded 2 files")
	expect("run --label first", 0, 0, "12")
	expect("why n", 0, 0, server.URL+"/v1")

	do(os.Remove("data/2013.csv"))
	expect("run", 2, 0, "lacks 1 file: 2013.csv")
	expect("verify --recompute --run first", 0, 0, "")
	expect("fetch --json", 0, 1, `"present"`)

	do(os.Rename("data", "elsewhere"))
	expect("run --var data=elsewhere", 0, 0, "12")
	expect("bridge first latest --output n", 0, 0, "12")
	do(os.WriteFile("elsewhere/2012.csv", []byte("1,6\n"), 0o666))
	expect("run --var data=elsewhere", 2, 0, "[input.changed]")
	expect("fetch --var data=elsewhere", 1, 0, "move it away")
	expect("fetch --var data=elsewhere", 1, 0, "[fetch.failed]")
}
