package auto

import (
	"math"
	"testing"

	"gosolver/gosolver/internal/auto/rig"
	"gosolver/gosolver/internal/dense"
)

func TestALessonTurnsTheMetricAndKeepsItsVolume(t *testing.T) {
	f := rig.New(rig.Setup{F: rig.Bowl, At: []float64{0, 0}}).Frame
	volume := func() float64 {
		a := f.Metric.Axes.Data
		return math.Abs(a[0]*a[3] - a[1]*a[2])
	}
	before, along, across := volume(), make([]float64, 2), make([]float64, 2)
	lean(f, &dense.Matrix{Rows: 2, Cols: 2, Data: []float64{1e-5, 1e-5, -1e-6, 1e-6}})
	f.Offset(along, []float64{1, 1})
	f.Offset(across, []float64{1, -1})
	ratio := dense.Norm(across) / dense.Norm(along)
	if math.Abs(ratio-math.Pow(10, lessonPower)) > 1e-9 || math.Abs(volume()/before-1) > 1e-9 {
		t.Errorf("the axes have the ratio %g, and the volume has gone from %g to %g", ratio, before, volume())
	}
}
