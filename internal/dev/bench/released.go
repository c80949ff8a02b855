package main

import (
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/pecten-engine/pecten/internal/dev/release"
)

// The rows here are whole processes, in seconds of CPU.

func (b *bench) released() release.Version {
	v, err := release.Build(".", release.First)
	if err != nil {
		log.Print(err)
	}
	return v
}

// copyOf is a new folder with the files of another. If those are absent, a run in it fails.
func (b *bench) copyOf(source string) string {
	dir := b.folder(nil)
	if err := os.CopyFS(dir, os.DirFS(source)); err != nil {
		log.Print(err)
	}
	return dir
}

func (b *bench) releasedScallop(v release.Version) string {
	return filepath.Join(b.copyOf(filepath.Join(v.Root, "examples")), "scallop-2014")
}

// cold runs the same pipelines with this build and with the release.
func (b *bench) cold() []row {
	v := b.released()
	both := func(name string, target float64, newFolder func() string) row {
		cpu := func(program string) float64 {
			return medianOf(3, func() float64 { return b.run(newFolder(), program, "run").cpu })
		}
		return row{name, "the release", "s of CPU", cpu(b.pecten()), cpu(v.Program), target}
	}
	return []row{
		both("CASA with growth estimated", 10, func() string { return b.copyOf("../shared/cases/models/casa-growth-slow") }),
		both("The release's scallop-2014, cold", 1.5, func() string { return b.releasedScallop(v) }),
	}
}

// The chains are short, since the release's whole posterior takes nine minutes.
const shortPosterior = `
stage "mcmc" "short" {
  for_each           = local.units
  model              = stage.fit[each.key].model
  target_accept      = %g
  chains             = 2
  warmup             = 300
  draws              = 500
  accept_unconverged = true
}
output "least_ess" { value = min([for s in stage.short : column(s.summary, "min_ess")[0]]...) }`

// posterior samples the release's example with each build, at the target_accept that its own example needs to pass the gate.
func (b *bench) posterior() []row {
	v := b.released()
	perDraw := func(program string, targetAccept float64) float64 {
		dir := b.releasedScallop(v)
		if err := os.WriteFile(filepath.Join(dir, "short.hcl"), fmt.Appendf(nil, shortPosterior, targetAccept), 0o666); err != nil {
			log.Print(err)
			return math.NaN()
		}
		b.run(dir, program, "run", "--target", "stage.fit")
		t := b.run(dir, program, "run", "--target", "output.least_ess")
		return 1000 * t.cpu / t.number(`(?m)^least_ess +([\d.]+)`)
	}
	return []row{{"CASA posterior, per least effective draw", "the release", "ms of CPU", perDraw(b.pecten(), 0.95), perDraw(v.Program, 0.99), 5}}
}

func (b *bench) influence() []row {
	dir := b.folder(nil)
	b.run(dir, b.pecten(), "init", "scallop-2014", ".")
	cold := b.run(dir, b.pecten(), "run").cpu
	return []row{{"examples/scallop-2014, cold", "influence on its biomass", "s of CPU", cold, b.run(dir, b.pecten(), "influence", "biomass").cpu, 0}}
}
