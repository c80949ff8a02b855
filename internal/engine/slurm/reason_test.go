package slurm

import (
	"strings"
	"testing"
)

// The names are Slurm 22.05's.
func TestOnlyALimitOnTheJobItselfIsHopeless(t *testing.T) {
	for hopeless, reasons := range map[bool]string{
		true: `QOSMaxWallDurationPerJobLimit QOSMaxCpuPerJobLimit QOSMaxMemoryPerJob QOSMaxGRESPerNode QOSMinCpuNotSatisfied
			AssocMaxWallDurationPerJobLimit AssocMaxMemPerNode PartitionTimeLimit InvalidQOS QOSNotAllowed DependencyNeverSatisfied`,
		false: `QOSMaxJobsPerUserLimit QOSMaxCpuPerUserLimit QOSMaxNodePerUserLimit AssocMaxJobsLimit AssocGrpCpuLimit QOSGrpWallLimit
			PartitionNodeLimit PartitionDown ReqNodeNotAvail JobHeldAdmin Priority Resources Licenses`,
	} {
		for reason := range strings.FieldsSeq(reasons) {
			if (remedy(reason) != "") != hopeless {
				t.Errorf("%s: the remedy is %q", reason, remedy(reason))
			}
		}
	}
}
