package main

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

// TestFieldScripts runs the scripts that need NEFSC's files. $MIRROR serves
// them on loopback, at the paths that they have in NEFSC's repository.
func TestFieldScripts(t *testing.T) {
	files, mux := http.FileServer(http.Dir(stagetest.Shared(t, "field/nefsc-raw"))), http.NewServeMux()
	for _, folder := range []string{
		"/16cd1dc46fd44c10775c7bd4400a4a7214d38c2a/Data/",
		"/07a0ab1795fc8cedeb095330926b59c78f1c787f/Shapefiles/Shellfish/",
	} {
		mux.Handle(folder, http.StripPrefix(folder, files))
	}
	mirror := httptest.NewServer(mux)
	t.Cleanup(mirror.Close)
	testscript.Run(t, testscript.Params{
		Dir: "testdata/field", RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("MIRROR", mirror.URL)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}
