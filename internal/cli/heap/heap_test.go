package heap

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

// isChild names the environment variable that marks the process which the test starts.
const isChild = "PECTEN_HEAP_TEST_CHILD"

var sink []byte

func read(name string) uint64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

func TestOnlyTheFirstCollectionIsPutOff(t *testing.T) {
	if os.Getenv(isChild) == "" { // the test needs a new process with the collector's default settings
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), isChild+"=1", "GOGC=", "GOMEMLIMIT=", "SLURM_JOB_ID=")
		out, err := child.CombinedOutput()
		if err != nil || !bytes.Contains(out, []byte("--- PASS")) {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	megabytes := 0
	for ; read("/gc/cycles/total:gc-cycles") == 0 && megabytes < 1000; megabytes++ {
		sink = make([]byte, 1<<20)
		time.Sleep(time.Millisecond)
	}
	if megabytes < 32 || megabytes == 1000 {
		t.Errorf("the first collection came after %d MiB", megabytes)
	}
	runtime.GC()
	for deadline := time.Now().Add(time.Minute); read("/gc/gomemlimit:bytes") != math.MaxInt64; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the limit was not lifted")
		}
	}
	if percent := read("/gc/gogc:percent"); percent != 100 {
		t.Errorf("the percentage is %d", percent)
	}
}
