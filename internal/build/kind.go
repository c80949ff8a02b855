package build

import (
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/pecten-engine/pecten/pipeline"
)

var kindPackages sync.Map // *pipeline.Kind to []string

// packagesOf lists the folders of the packages that made a kind: those on the
// stack when it was defined, which alone can have supplied its function. It is
// nil if any is not Pecten's own, or if the kind was not made as a package started.
func packagesOf(kind *pipeline.Kind) []string {
	known, ok := kindPackages.Load(kind)
	if !ok {
		known, _ = kindPackages.LoadOrStore(kind, definers(kind))
	}
	packages, _ := known.([]string)
	return packages
}

func definers(kind *pipeline.Kind) (packages []string) {
	var stack []uintptr
	for _, pc := range reflect.ValueOf(kind).Elem().FieldByName("definedAt").Seq2() { // not part of the public API
		if pc.Uint() != 0 {
			stack = append(stack, uintptr(pc.Uint()))
		}
	}
	for frames := runtime.CallersFrames(stack); ; {
		frame, _ := frames.Next()
		if strings.HasPrefix(frame.Function, "runtime.doInit") {
			slices.Sort(packages)
			return slices.Compact(packages)
		}
		name, _, _ := strings.Cut(frame.Function, "[")
		name, own := strings.CutPrefix(name, module+"/")
		if !own || strings.HasSuffix(frame.File, "_test.go") {
			return nil
		}
		folder, _, _ := strings.Cut(name, ".")
		packages = append(packages, folder)
	}
}
