package region

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// Fault is the panic by which a user's projection that fails or returns nonsense ends the run.
type Fault struct {
	Err      error
	Nonsense bool // the projection returned, but not a projection
}

// Projection is a set known by the user's projection onto it.
type Projection struct {
	name           string
	project        func(dst, x []float64) error
	given, nearest []float64
}

// NewProjection returns the set onto which project maps points of n coordinates. Errors call it name.
func NewProjection(name string, n int, project func(dst, x []float64) error) *Projection {
	return &Projection{name, project, make([]float64, n), make([]float64, n)}
}

// Project implements Set.
func (p *Projection) Project(dst, x []float64) {
	// The user's code is not to blame for what it makes of a point whose squares overflow.
	if !dense.Finite(dense.Dot(x, x)) {
		floats.ScaleTo(dst, math.NaN(), x)
		return
	}
	copy(p.given, x)
	copy(dst, x)
	if err := p.project(dst, p.given); err != nil {
		panic(Fault{Err: err})
	}
	if !dense.Finite(dst...) {
		p.refuse("it must return finite values, but mapped %.6g to %.6g", excerpt(x), excerpt(dst))
	}
}

func excerpt(x []float64) []float64 { return x[:min(len(x), 12)] }

func (p *Projection) refuse(format string, args ...any) {
	panic(Fault{fmt.Errorf("%s is no projection onto a convex set: "+format, append([]any{p.name}, args...)...), true})
}

// Contains implements Set.
func (p *Projection) Contains(x []float64) bool {
	p.Project(p.nearest, x)
	return floats.Distance(p.nearest, x, 2) <= tolerance*max(1, dense.MaxAbs(x))
}

func (p *Projection) support(normal, x []float64) (float64, bool) {
	p.Project(p.nearest, x)
	gap := dense.Normalize(floats.SubTo(normal, x, p.nearest))
	return -gap, gap > tolerance/10*max(1, dense.MaxAbs(x)) // across a shorter gap the normal is mostly rounding
}

// examine tries the projection around x0 before any evaluation is spent: it must leave its own results in place, and
// they must all lie behind the plane through each result that faces the point it came from.
func (p *Projection) examine(x0 []float64) {
	const probes, obtuseTol = 8, 1e-6
	n, size := len(x0), max(1, dense.MaxAbs(x0))
	rng := rand.New(rand.NewPCG(1, 1))
	normals, results := new(dense.Matrix).Reset(probes, n), new(dense.Matrix).Reset(probes, n)
	for k := range probes {
		x, result := normals.Row(k), results.Row(k)
		dense.RandomUnit(x, rng)
		floats.AddScaledTo(x, x0, float64(k)*size/2, x)
		if p.Project(result, x); !p.Contains(result) {
			p.refuse("it must not move its own result, but mapped %.6g to %.6g", excerpt(result), excerpt(p.nearest))
		}
		floats.Sub(x, result)
	}
	for k := range probes {
		for j := range probes {
			chord := floats.SubTo(p.nearest, results.Row(j), results.Row(k))
			if dense.Dot(normals.Row(k), chord) > obtuseTol*size*(size+dense.Norm(chord)) {
				p.refuse("it returned %.6g where a point toward %.6g is nearer", excerpt(results.Row(k)),
					excerpt(results.Row(j)))
			}
		}
	}
}

// size returns that of a point of the set, or of the set itself if that is larger but within sight. Equalities found
// with shorter moves would miss its far side by rounding.
func (p *Projection) size(inside []float64, rng *rand.Rand) float64 {
	const horizon, sight = 1e8, 1e7
	size, far := max(1, dense.MaxAbs(inside)), make([]float64, len(inside))
	dense.RandomUnit(far, rng)
	p.Project(p.nearest, floats.AddScaledTo(far, inside, horizon*size, far))
	if extent := floats.Distance(p.nearest, inside, 2); extent < sight*size {
		return max(size, extent)
	}
	return size
}

// hull returns the equalities that hold on all of a set without interior, such as a simplex. From a point of the set
// it pushes both ways along each direction not yet explained: either the set gives way, or the direction is a normal.
func (p *Projection) hull(x0 []float64, tick func()) []Row {
	const flatTol = 1e-13
	n := len(x0)
	inside, move, best := make([]float64, n), make([]float64, n), make([]float64, n)
	p.Project(inside, x0)
	rng := rand.New(rand.NewPCG(1, 2))
	size := p.size(inside, rng)
	span := new(dense.Matrix).Reset(0, n)
	for v := make([]float64, n); span.Rows < n; {
		tick()
		dense.RandomUnit(v, rng)
		span.Orthogonalize(v, nil)
		dense.Normalize(v)
		longest := 0.0
		for _, sign := range [...]float64{1, -1} {
			p.Project(move, floats.AddScaledTo(p.nearest, inside, sign*size, v))
			floats.Sub(move, inside)
			if length := span.Orthogonalize(move, nil); length > longest {
				longest = length
				copy(best, move)
			}
		}
		// The direction is random, so if it is a normal, all that are left are.
		if longest <= flatTol*size*math.Sqrt(float64(n)) {
			break
		}
		dense.Normalize(span.Append(best))
	}
	var normals dense.Matrix
	normals.Complement(span, tick)
	rows := make([]Row, normals.Rows)
	for k := range rows {
		value := dense.Dot(normals.Row(k), inside)
		rows[k] = Row{slices.Clone(normals.Row(k)), value, value}
	}
	return rows
}
