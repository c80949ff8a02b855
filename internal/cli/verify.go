package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

// replayFlags adds the flags of the commands that run a stored pipeline. It returns
// a function that makes a replayer, to be called after the flags have been parsed.
func (a *app) replayFlags(cmd *cobra.Command) func(*store.Catalog) *audit.Replayer {
	jobs := cmd.Flags().UintP("jobs", "j", 0, "cores to use (default all)")
	allow := cmd.Flags().Bool("allow-commands", false, "let an imported run start the programs of its command stages")
	return func(c *store.Catalog) *audit.Replayer {
		return &audit.Replayer{
			Catalog:       c,
			Kinds:         a.Kinds,
			Program:       a.Program,
			Jobs:          int(min(*jobs, maxJobs)),
			Dir:           source.Dir(a.dir),
			AllowCommands: *allow,
		}
	}
}

const maxJobs = 4096

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "verify", Short: "Rehash all that a run needs, and optionally compute it again", Args: cobra.NoArgs}
	ref := a.runFlag(cmd)
	replayer := a.replayFlags(cmd)
	recompute := cmd.Flags().Bool("recompute", false, "rerun from the stored sources and inputs, and compare")
	tolerance := cmd.Flags().Float64("tolerance", 1e-6, "the relative difference allowed if the build is not the run's")
	cmd.RunE = func(*cobra.Command, []string) error {
		c, r, err := a.openRun(*ref)
		if err != nil {
			return err
		}
		verdict := audit.Verify(c, r)
		if verdict.OK && *recompute {
			progress := a.newProgress()
			err := replayer(c).Recompute(a.ctx, r, verdict, *tolerance, progress)
			progress.end()
			if err != nil {
				return err
			}
			a.caution(verdict.Warnings)
		}
		if err := printEither(a, verdict, func() string { return verdictText(verdict, *tolerance) }); err != nil {
			return err
		}
		if !verdict.OK {
			return errSilent
		}
		return nil
	}
	return cmd
}

func verdictText(v *audit.Verdict, tolerance float64) string {
	if len(v.Damage) > 0 {
		return fmt.Sprintf("Run %s is damaged:\n  %s\nRun the pipeline again, or import the run again, to repair it.\n", v.Run, strings.Join(v.Damage, "\n  "))
	}
	text := fmt.Sprintf("Run %s: all %s match their hashes.\n", v.Run, words.Count(v.Objects, "object"))
	if v.Outcome != store.Succeeded {
		text += "The run itself did not succeed.\n"
	}
	if v.Recomputation == nil {
		return text
	}
	text += "Recomputed " + words.Count(v.Stages, "stage")
	switch {
	case len(v.Differences) == 0:
		return text + ": identical, bit for bit.\n"
	case v.SameBuild:
		text += " on the same build, and the results do not match:\n"
	case v.OK:
		text += fmt.Sprintf(" on another build. They agree to %g; the largest differences are:\n", tolerance)
	default:
		text += fmt.Sprintf(" on another build. They do not agree to %g; the largest differences are:\n", tolerance)
	}
	for _, d := range v.Differences[:min(len(v.Differences), 10)] {
		text += fmt.Sprintf("  %v\n", d)
	}
	if len(v.Disproved) > 0 {
		text += "The next run computes these again: " + words.List(v.Disproved, 10) + ".\n"
	}
	return text
}
