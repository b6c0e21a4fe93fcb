package job

import (
	"math"
	"testing"

	"gosolver/gosolver"
)

func TestBestPutsFeasibilityFirst(t *testing.T) {
	ranges := []gosolver.Range{{Lower: math.Inf(-1)}}
	records := []gosolver.Record{
		{Fun: math.NaN(), C: []float64{0}}, {Fun: 0, C: []float64{1}}, {Fun: 5, C: []float64{-2}}, {Fun: 4, C: []float64{0}},
	}
	for count, want := range []int{-1, -1, 1, 2, 3} {
		if got := Best(records[:count], ranges); got != want {
			t.Errorf("of %d records the best is %d", count, got)
		}
	}
}
