package heap

import (
	"math"
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

var sink []byte

func read(name string) uint64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

func TestOnlyTheFirstCollectionIsPutOff(t *testing.T) {
	if isLeftAlone() || read("/gc/cycles/total:gc-cycles") > 0 {
		t.Skip("it needs a new process whose collector is not left alone")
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
