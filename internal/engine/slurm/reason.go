package slurm

import (
	"slices"
	"strings"
)

// The states and reasons are those of squeue(1) and of Slurm's page on resource limits.

// endings are the states that a job does not leave, with what to tell the user.
// REVOKED is not among them: it says that another cluster of the federation has started the job.
var endings = map[string]string{
	"COMPLETED":     "ended without leaving a result; is the catalog on a file system that the nodes share? If that is slow to show new files, raise --slurm-wait",
	"FAILED":        "failed",
	"CANCELLED":     "was cancelled",
	"TIMEOUT":       "reached its time limit; raise time in the stage's resources block",
	"DEADLINE":      "reached its deadline",
	"OUT_OF_MEMORY": "ran out of memory; raise memory in the stage's resources block",
	"NODE_FAIL":     "lost its node",
	"BOOT_FAIL":     "could not be launched",
	"PREEMPTED":     "was preempted",
	"SPECIAL_EXIT":  "was held after it exited",
}

// remedy says what to do about a pending job that would wait for ever. It is
// empty if the job may yet start. A limit on a single job never clears. A limit on a
// user, an account or a group clears as other jobs end. PartitionNodeLimit may clear
// too, because it is also given for nodes that are down or drained.
func remedy(reason string) string {
	perJob := strings.Contains(reason, "PerJob") || strings.Contains(reason, "PerNode")
	switch {
	case slices.Contains([]string{"PartitionTimeLimit", "PartitionConfig", "BadConstraints", "MaxMemPerLimit"}, reason):
		return "ask for less, or name another partition with --slurm-option"
	case perJob && (strings.HasPrefix(reason, "QOSMax") || strings.HasPrefix(reason, "AssocMax")):
		return "ask for less in the stage's resources block, or name another QOS or account with --slurm-option"
	case strings.HasPrefix(reason, "QOSMin"):
		return "ask for more in the stage's resources block, or name another QOS with --slurm-option"
	case slices.Contains([]string{"InvalidAccount", "InvalidQOS", "AccountNotAllowed", "QOSNotAllowed"}, reason):
		return "name an account and a QOS that the partition takes with --slurm-option"
	case reason == "DependencyNeverSatisfied":
		return "change the dependency given with --slurm-option"
	}
	return ""
}

// isRoutine reports whether a reason for pending is too ordinary to tell the user.
func isRoutine(reason string) bool {
	return slices.Contains([]string{"", "None", "Priority", "Resources", "WaitingForScheduling", "Prolog", "Cleaning"}, reason)
}
