package slurm

import "github.com/pecten-engine/pecten/internal/finding"

var (
	notInstalled = finding.NewError(finding.Doc{
		Code:    "slurm.not-installed",
		Summary: "Slurm is not here",
		Meaning: "--executor slurm needs the Slurm commands, and one of them is not on the PATH.",
		Remedy:  "Run Pecten on the login node of the cluster, or leave out --executor.",
	})
	jobRefused = finding.NewError(finding.Doc{
		Code:    "slurm.job-refused",
		Summary: "Slurm refused the job",
		Meaning: "sbatch did not accept the job. The message quotes its reason.",
		Remedy:  "Check the resources block of the stage and each --slurm-option against the limits of the partition.",
	})
	jobUnfinished = finding.NewError(finding.Doc{
		Code:    "slurm.job-unfinished",
		Summary: "Slurm job did not finish",
		Meaning: "The job was cancelled, ran out of time or memory, or was lost, in every attempt.",
		Remedy: "Read the end of its log in the message. Raise time or memory in the resources block of the stage, or raise " +
			"--slurm-retries.",
	})
	otherKey = finding.NewError(finding.Doc{
		Code:    "slurm.other-key",
		Summary: "Node computes another key",
		Meaning: "The node sees other arguments for the stage than the login node does, so its results would not be those that " +
			"were asked for.",
		Remedy: "Make the programs, libraries and environment variables of the stage the same on both machines.",
	})
)
