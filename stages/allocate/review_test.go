package allocate_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/allocate"
)

func TestZeroForAMissingSD(t *testing.T) {
	stagetest.Warns[allocate.Result](t, allocate.Kind, args(t, "stratum,area_nm2,mean,sd\nA,1,5,0\nB,1,5,3\nC,1,0,0", "neyman", 20), "allocate.zero-weight[A]", "Stratum A gets only")
}
