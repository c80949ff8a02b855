package main

import (
	"errors"
	"log"
	"os"
	"path/filepath"
)

// Each of these stages reads the input, and has a key and results of its own.
const thousandStages = `
input "means" { path = "means.csv" }
stage "expand" "one" {
  for_each   = range(1000)
  means      = input.means
  area       = 1000 + each.value
  tow_area   = 0.001
  efficiency = 0.4
}`

func (b *bench) folder(files map[string]string) string {
	dir, err := os.MkdirTemp(b.scratch, "")
	for name, text := range files {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	if err != nil {
		log.Fatal(err)
	}
	return dir
}

// coldAndWarm times a whole process in new folders, and then again in the last of them.
func (b *bench) coldAndWarm(colds int, newFolder func() string, command ...string) (cold, warm, mebibytes float64) {
	var dir string
	cold = medianOf(colds, func() float64 {
		dir = newFolder()
		t := b.run(dir, command...)
		mebibytes = max(mebibytes, t.mebibytes)
		return t.seconds
	})
	return cold, medianOf(5, func() float64 { return b.run(dir, command...).seconds }), mebibytes
}

func (b *bench) engine() []row {
	cold, warm, _ := b.coldAndWarm(3, func() string {
		return b.folder(map[string]string{"main.hcl": thousandStages, "means.csv": "year,n_per_tow,n_cv\n2013,100,0.1\n"})
	}, b.pecten(), "run", "--jobs", "2")
	theirCold, theirWarm, _ := b.coldAndWarm(1, func() string { return b.folder(map[string]string{"in.txt": "a\n"}) },
		"snakemake", "-q", "-c2", "-s", filepath.Join(b.peers, "Snakefile"))
	return []row{
		{"1,000 small stages, up to date", "Snakemake", "s", warm, theirWarm, 15},
		{"1,000 small stages, cold", "Snakemake", "s", cold, theirCold, 5},
	}
}

func (b *bench) example() []row {
	cold, warm, memory := b.coldAndWarm(3, func() string {
		dir := b.folder(nil)
		b.run(dir, b.pecten(), "init", "scallop-2014", ".")
		return dir
	}, b.pecten(), "run")
	return []row{
		{"examples/scallop-2014, up to date", "cold", "s", warm, cold, 20},
		{"examples/scallop-2014, cold, peak memory", "the limit", "MiB", memory, 1024, 1},
	}
}
