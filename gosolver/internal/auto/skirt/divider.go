package skirt

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/model"
	"gosolver/gosolver/internal/qp"
)

const (
	bendUnit   = 0.1 // a surface's bend counts in its norm divided by this, so it is flat unless the moves ask for more
	offsetUnit = 10  // and its offset by this, which is next to not at all
	goodSide   = 0.3 // it lies this share of the margin toward the good moves
	narrowing  = 3   // a bad move that would narrow the margin so many times lies behind another wall
)

// divider finds the surfaces of widest margin between good and bad moves: planes, or spheres if the moves ask for it.
type divider struct {
	program       qp.Polyhedron
	plane, origin []float64 // the normal, the offset and the bend
}

func (d *divider) add(u []float64, sign float64) {
	row := d.program.Add(u, -1)
	row[len(u)], row[len(u)+1] = -offsetUnit, bendUnit*dense.Dot(u, u)
	floats.Scale(sign, row)
}

func height(plane, u []float64) float64 {
	n := len(u)
	return dense.Dot(plane[:n], u) - offsetUnit*plane[n] + bendUnit*plane[n+1]*dense.Dot(u, u)
}

// plausible reports whether a surface is no mere bubble around a bad move, nor much tighter than the one before, if any.
func plausible(plane, before []float64) bool {
	const leastRadius = 2
	n := len(plane) - 2
	return -2*bendUnit*plane[n+1]*leastRadius < dense.Norm(plane[:n]) &&
		(before == nil || dense.Norm(plane) < narrowing*dense.Norm(before))
}

// divide returns up to count surfaces that together keep the bad moves from the good ones. Both come nearest first.
// Each surface takes as many of the bad as it can. One that lies among the good, as a stray crash does, gets none.
func (d *divider) divide(good, bad [][]float64, count int) (surfaces []model.Quadratic) {
	if len(good) == 0 || len(bad) == 0 {
		return nil
	}
	n := len(good[0])
	d.plane, d.origin = dense.Zeros(d.plane, n+2), dense.Zeros(d.origin, n+2)
	for len(bad) > 0 && len(surfaces) < count {
		d.program.Reset(n + 2)
		for _, u := range good {
			d.add(u, 1)
		}
		var plane []float64
		var left [][]float64
		for _, u := range bad {
			d.add(u, -1)
			switch {
			case plane != nil && height(plane, u) >= 1:
			case d.program.Nearest(d.plane, d.origin) == qp.Solved && plausible(d.plane, plane):
				plane = append(plane[:0], d.plane...)
			default:
				if d.program.Truncate(len(d.program.B) - 1); plane != nil {
					left = append(left, u)
				}
			}
		}
		if plane == nil {
			break
		}
		bad = slices.DeleteFunc(left, func(u []float64) bool { return height(plane, u) > 0 })
		if length := dense.Norm(plane[:n]); length > 0 {
			var q model.Quadratic
			q.Reset(n)
			q.Value = (goodSide - offsetUnit*plane[n]) / length
			floats.ScaleTo(q.Slope, 1/length, plane[:n])
			q.Hessian.AddDiagonal(2 * bendUnit * plane[n+1] / length)
			surfaces = append(surfaces, q)
		}
	}
	return surfaces
}
