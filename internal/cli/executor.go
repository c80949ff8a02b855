package cli

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/finding"
)

type executorFlags struct {
	executor         string
	maxJobs, retries uint16
	sbatch           []string
	wait             time.Duration
}

func (f *executorFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.executor, "executor", "local", "where stages run: local or slurm")
	flags.Uint16Var(&f.maxJobs, "slurm-jobs", 50, "the most Slurm jobs in flight")
	flags.Uint16Var(&f.retries, "slurm-retries", 2, "how often to retry a job that was cancelled, timed out or lost")
	flags.DurationVar(&f.wait, "slurm-wait", 90*time.Second, "how long a job's results may take to show on a network file system")
	flags.StringArrayVar(&f.sbatch, "slurm-option", nil, "an option for sbatch, such as --slurm-option=--partition=long")
	_ = cmd.RegisterFlagCompletionFunc("executor", cobra.FixedCompletions([]string{"local", "slurm"}, cobra.ShellCompDirectiveNoFileComp))
}

// cluster returns the settings for Slurm, or nil for a local run.
func (a *app) cluster(f *executorFlags) (*engine.Cluster, error) {
	if err := oneOf("executor", f.executor, "local", "slurm"); err != nil {
		return nil, err
	}
	if f.executor == "local" {
		return nil, nil
	}
	if f.maxJobs == 0 {
		return nil, finding.WrongUsage.Invalidf("", "--slurm-jobs must be at least 1.")
	}
	if f.wait < 0 {
		return nil, finding.WrongUsage.Invalidf("", "--slurm-wait cannot be negative.")
	}
	return &engine.Cluster{Dir: a.dir, MaxJobs: int(f.maxJobs), Retries: int(f.retries), Wait: f.wait, Sbatch: f.sbatch, Log: a.log}, nil
}
