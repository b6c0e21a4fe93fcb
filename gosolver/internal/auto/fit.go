package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/model"
)

const (
	pointsPerVariable = 6.0  // a fit takes this many points a variable,
	pointsPerTerm     = 0.75 // but at most this many times (n + 1)(n + 2)
	poolFactor        = 2.5  // the pool holds this many fits' worth
	unitBeyond        = 10   // the kernel's unit is the distance of point 2 n, or n and this many, if that is nearer
	outlier           = 1e3  // a change this many times the typical one is doubted
	updateShare       = 0.4  // a fit is updated with this many points a variable before it is redone,
	updateReach       = 1.0  // or until the centre has moved this far, in the kernel's unit,
	updateDrift       = 3.0  // or the metric has changed by this factor
)

// fitter keeps the models of the smooth step up to date.
type fitter struct {
	kernel model.Kernel
	warp   model.Warp // models[0] is of the values warped by this

	live             bool      // the kernel fits the metric's shape, and can take more points
	unit, fittedUnit float64   // the kernel's unit of length in the metric, now and at the fit
	centre           []float64 // in the kernel's coordinates
	typical          float64   // change in f at unit distance

	response                  model.Quadratic
	chosen                    []int
	changes, variances, sizes []float64
}

// due reports whether the models need a new fit.
func (f *fitter) due() bool {
	return !f.live || dense.Norm(f.centre) > updateReach || max(f.unit/f.fittedUnit, f.fittedUnit/f.unit) > updateDrift
}

// fit updates the models to the points nearest to the centre.
func (s *search) fit() {
	f := &s.fitter
	s.unwarp()
	if f.live = s.choosePoints(); !f.live {
		return
	}
	s.weigh()
	level, room := s.noise.at(s.at.F)/f.typical, max(0, int(updateShare*float64(s.n))-1)
	if f.live = f.kernel.Factor(f.variances, level*level, room); !f.live {
		return
	}
	f.centre = dense.Zeros(f.centre, s.n)
	for j := range s.models {
		for k, i := range f.chosen {
			f.changes[k] = s.pool.values.Row(i)[j] - output(s.at, j)
		}
		s.models[j].Scale(f.unit)
		// A merit function adds f to the violations, so with constraints f must keep its own units.
		f.warp = f.kernel.Fit(&s.models[j], f.changes, len(s.models) == 1, f.typical)
		s.models[j].Scale(1 / f.unit)
	}
	s.rescaleConstraints()
}

// output returns f for j = 0, else constraint j - 1.
func output(p eval.Point, j int) float64 {
	if j == 0 {
		return p.F
	}
	return p.C[j-1]
}

// unwarp makes models[0] a model of f itself.
func (s *search) unwarp() {
	s.fitter.warp.Bend(&s.models[0], 1)
	s.fitter.warp, s.fitter.live = 0, false
}

// choosePoints gives the kernel the nearest points, and reports whether there are any.
func (s *search) choosePoints() bool {
	f, pool, n := &s.fitter, &s.pool, float64(s.n)
	count := int(min(pointsPerVariable*n, pointsPerTerm*(n+1)*(n+2)))
	pool.look(s.at.Y, &s.metric, int(poolFactor*float64(count))+8)
	f.chosen = f.chosen[:0]
	for _, i := range pool.order {
		if distance := pool.distances[i]; distance > 0 && distance < 1e30 && len(f.chosen) < count {
			f.chosen = append(f.chosen, i)
		}
	}
	if len(f.chosen) == 0 {
		return false
	}
	f.unit = pool.distances[f.chosen[min(s.n+min(s.n, unitBeyond), len(f.chosen)-1)]]
	f.fittedUnit = f.unit
	points := f.kernel.Points.Reset(0, s.n)
	for _, i := range f.chosen {
		floats.Scale(1/f.unit, points.Append(pool.u.Row(i)))
	}
	f.kernel.Variables.Transpose(&s.metric.axes)
	for i := range s.n {
		dense.Normalize(f.kernel.Variables.Row(i))
	}
	return true
}

// weigh finds the typical change in f and the variance of each chosen point.
func (s *search) weigh() {
	f := &s.fitter
	f.changes, f.variances, f.sizes = f.changes[:0], f.variances[:0], f.sizes[:0]
	for k, i := range f.chosen {
		distance := s.pool.distances[i] / f.unit
		f.changes = append(f.changes, s.pool.values.Row(i)[0]-s.at.F)
		f.sizes = append(f.sizes, math.Abs(f.changes[k])/(distance+distance*distance))
	}
	slices.Sort(f.sizes)
	if f.typical = f.sizes[(len(f.sizes)-1)*3/4]; f.typical == 0 {
		f.typical = max(f.sizes[len(f.sizes)-1], 1e-300)
	}
	for k, i := range f.chosen {
		f.variances = append(f.variances, s.variance(f.changes[k], s.pool.distances[i]/f.unit))
	}
}

// variance returns the kernel's doubt of a change in f: its noise, and how far it is out of proportion to the others.
func (s *search) variance(change, distance float64) float64 {
	const most = 1e60
	doubt := s.noise.at(s.at.F+change) / s.fitter.typical
	relative := math.Abs(change) / s.fitter.typical
	if excess := relative / (distance + distance*distance) / outlier; excess > 1 && len(s.at.C) == 0 {
		doubt += relative * excess
	}
	return min(doubt, most) * min(doubt, most)
}

// absorb updates the models with p, if the kernel is live.
func (s *search) absorb(p eval.Point) {
	f := &s.fitter
	if !f.live {
		return
	}
	s.metric.offset(s.u, s.at.Y, p.Y)
	change := f.warp.Apply(p.F - s.at.F)
	variance := s.variance(change, dense.Norm(s.u)/f.unit)
	floats.AddScaledTo(s.y, f.centre, 1/f.unit, s.u)
	if f.live = dense.Finite(change) && f.kernel.Add(&f.response, s.y, f.centre, variance); !f.live {
		return
	}
	f.response.Scale(1 / f.unit)
	for j := range s.models {
		if j > 0 {
			change = p.C[j-1] - s.at.C[j-1]
		}
		s.models[j].AddScaled(change-s.models[j].Change(s.u), &f.response)
	}
}

// follow keeps the kernel and the warp in step with a move u of the centre that changes f by change.
func (s *search) follow(u []float64, change float64) {
	f := &s.fitter
	if f.live {
		dense.AddScaled(f.centre, 1/f.unit, u)
	}
	if f.warp == 0 {
		return
	}
	if stretch := f.warp.Stretch(change); stretch > 0.01 {
		s.models[0].Multiply(stretch)
		f.warp /= model.Warp(stretch * stretch)
		f.typical *= stretch
	} else { // at the bottom of the parabola the warp has no meaning
		f.warp, f.live = 0, false
	}
}
