package history

import (
	"math"
	"testing"
)

func TestTheHistoryLetsGoOfOldResiduals(t *testing.T) {
	var v vectors
	long := make([]float64, KeptResiduals/16)
	for range 16 {
		v.add(long, 3, math.MaxInt)
	}
	before := v
	if v.add(long, 3, math.MaxInt); v.values > KeptResiduals || v.fromEnd(0) == nil || v.fromEnd(15) != nil {
		t.Errorf("%d rows", len(v.rows))
	}
	if before.fromEnd(15) == nil {
		t.Error("a snapshot has changed")
	}
}
