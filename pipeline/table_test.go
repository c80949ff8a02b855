package pipeline_test

import (
	"encoding/binary"
	"math"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
)

func table(t rapid.TB, columns ...pipeline.Column) *pipeline.Table {
	t.Helper()
	made, err := pipeline.NewTable(columns...)
	if err != nil {
		t.Fatal(err)
	}
	return made
}

// The bytes are written out by hand from the encoding's description in docs/cache.md.
func TestHashEncoding(t *testing.T) {
	got := table(t,
		pipeline.NumberColumn("x", []float64{1, 7}, []bool{false, true}).Described("t", "Mass."),
		pipeline.TextColumn("id", []string{"ab", ""}, nil)).Hash()
	want := pipeline.HashBytes([]byte("pecten table 1\n2 columns 2 rows\n" +
		"1:x number 1:t 5:Mass.\n" + "\x01\x00\x00\x00\x00\x00\x00\xf0\x3f" + "\x00" +
		"2:id text 0: 0:\n" + "\x01\x02ab" + "\x01\x00"))
	if got != want {
		t.Errorf("hash %s, want %s", got, want)
	}
}

func TestHashSeesValuesOnly(t *testing.T) {
	hash := func(values []float64, null []bool) pipeline.Hash {
		return table(t, pipeline.NumberColumn("x", values, null)).Hash()
	}
	if hash([]float64{0, 5}, []bool{false, true}) != hash([]float64{math.Copysign(0, -1), 9}, []bool{false, true}) {
		t.Error("the sign of a zero, or what lies under a null, changes the hash")
	}
	if hash([]float64{0}, nil) == hash([]float64{0}, []bool{true}) || hash([]float64{1}, nil) == hash([]float64{math.Nextafter(1, 2)}, nil) {
		t.Error("a null hashes like a zero, or the last bit is ignored")
	}
}

func TestNewTableRefuses(t *testing.T) {
	x := pipeline.NumberColumn("x", []float64{1}, nil)
	for want, columns := range map[string][]pipeline.Column{
		"two columns are named": {x, x},
		"has 2 rows":            {x, pipeline.NumberColumn("y", []float64{1, 2}, nil)},
		"is NaN in row 1":       {pipeline.NumberColumn("y", []float64{math.NaN()}, nil)},
	} {
		if _, err := pipeline.NewTable(columns...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestArrowRoundTrip(t *testing.T) {
	stagetest.Property(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 40).Draw(t, "rows")
		null := func() []bool { return rapid.SliceOfN(rapid.Bool(), n, n).Draw(t, "null") }
		before := table(t,
			pipeline.NumberColumn("x", rapid.SliceOfN(rapid.Float64(), n, n).Draw(t, "x"), null()).Described(rapid.String().Draw(t, "unit"), "Doc."),
			pipeline.TextColumn("y", rapid.SliceOfN(rapid.String(), n, n).Draw(t, "y"), null()),
			pipeline.BoolColumn("z", null(), null()))
		data, err := before.Arrow()
		if err != nil {
			t.Fatal(err)
		}
		if after, err := pipeline.ReadArrow(data, 1<<20); err != nil || after.Hash() != before.Hash() {
			t.Fatalf("the table changed: %v", err)
		}
	})
}

func FuzzReadArrow(f *testing.F) {
	data, _ := table(f, pipeline.NumberColumn("x", []float64{1, 2}, nil), pipeline.TextColumn("y", []string{"a", "b"}, nil)).Arrow()
	f.Add(data)
	f.Add(stream(data))
	f.Fuzz(func(t *testing.T, data []byte) {
		if read, err := pipeline.ReadArrow(data, 1<<20); err == nil && len(read.Hash()) != 64 {
			t.Error("the table has no hash")
		}
	})
}

// A wrong length anywhere in a file must not make the reader ask for that much memory.
func TestDamagedArrowTakesLittleMemory(t *testing.T) {
	data, _ := table(t, pipeline.NumberColumn("x", []float64{1, 2}, nil), pipeline.TextColumn("y", []string{"a", "b"}, nil)).Arrow()
	allocated := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	for _, data := range [][]byte{data, stream(data)} {
		if _, err := pipeline.ReadArrow(data, 1<<20); err != nil {
			t.Fatal(err)
		}
		for i := range data {
			damaged := slices.Clone(data)
			damaged[i] ^= 0x41
			before := allocated()
			_, _ = pipeline.ReadArrow(damaged, 1<<20)
			if taken := allocated() - before; taken > 64<<20 {
				t.Errorf("damage to byte %d takes %d MiB", i, taken>>20)
			}
		}
	}
}

// stream is the part of an Arrow file between its magic and its footer.
func stream(file []byte) []byte {
	end := len(file) - 10
	return file[8 : end-int(binary.LittleEndian.Uint32(file[end:]))]
}
