package region

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// Cone is the approximate tangent cone at a point: the directions that no nearby constraint blocks. It is the sum of
// a subspace, spanned by orthonormal lines, and of unit rays orthogonal to it. The zero value is ready for Build.
//
// Its directions are in units of a scale for each coordinate, so the move along d is scale * d.
type Cone struct {
	// Outward is the sum of the normals of the nearby faces that the point has not reached.
	Outward []float64

	near       []nearFace
	faces      []int     // the linear faces that dense was built from, sorted; nil if it can't be used again
	scale      []float64 // and the scale
	axial      bool      // only bounds are near, so that every generator is an axis
	free, held []int     // the axes that are lines, and the bounds that rays point away from
	dense      description
	normal     []float64
}

type nearFace struct {
	face  int // the convex sets follow the linear faces
	slack float64
}

// Build sets c to the cone of the constraints within radius of y. A set known only by its projection is left out.
func (c *Cone) Build(r *Region, y, scale []float64, radius float64) {
	c.findNear(r, y, scale, radius)
	if c.axial = len(c.near) == 0 || c.near[len(c.near)-1].face < 2*r.Dim; c.axial {
		c.buildAxial(r.Dim)
		return
	}
	same := func(a nearFace, b int) bool { return a.face == b }
	if slices.Equal(c.scale, scale) && slices.EqualFunc(c.near, c.faces, same) {
		return
	}
	c.faces, c.scale = c.faces[:0], append(c.scale[:0], scale...)
	for _, near := range c.near {
		if near.face < r.FaceCount() { // a curved face changes with y, and so never matches
			c.faces = append(c.faces, near.face)
		}
	}
	// Nearest first, since the last may have to be left out.
	slices.SortStableFunc(c.near, func(a, b nearFace) int { return cmp.Compare(a.slack, b.slack) })
	c.dense.reset(r.Dim, len(c.near))
	for _, near := range c.near {
		r.tick()
		c.measure(r, near.face, y, scale)
		c.dense.cut(c.normal)
	}
}

func (c *Cone) findNear(r *Region, y, scale []float64, radius float64) {
	const reachedShare = 1e-6 // of the radius; what is left of a slack by rounding is not worth an evaluation
	n, widest := r.Dim, radius*dense.MaxAbs(scale)
	c.near, c.normal, c.Outward = c.near[:0], dense.Zeros(c.normal, n), dense.Zeros(c.Outward, n)
	for face := range 2 * n {
		if slack := r.Slack(face, y) / scale[face%n]; slack <= radius {
			if c.near = append(c.near, nearFace{face, slack}); slack > reachedShare*radius {
				c.Outward[face%n] += float64(2*(face/n) - 1)
			}
		}
	}
	for face := 2 * n; face < r.FaceCount()+len(r.Sets); face++ {
		if face < r.FaceCount() && r.Slack(face, y) > widest {
			continue
		}
		if slack, ok := c.measure(r, face, y, scale); ok && slack <= radius {
			if c.near = append(c.near, nearFace{face, slack}); slack > reachedShare*radius {
				floats.Add(c.Outward, c.normal)
			}
		}
	}
}

// measure sets normal to that of a face and returns the slack, both in units of scale.
func (c *Cone) measure(r *Region, face int, y, scale []float64) (slack float64, ok bool) {
	if face < r.FaceCount() {
		r.Normal(c.normal, face)
		slack, ok = r.Slack(face, y), true
	} else {
		slack, ok = r.Cut(c.normal, face-r.FaceCount(), y)
	}
	floats.Mul(c.normal, scale)
	return slack / dense.Normalize(c.normal), ok
}

func (c *Cone) buildAxial(n int) {
	sides := c.normal // for each axis, 1 if its lower bound is near, plus 2 if its upper bound is
	clear(sides)
	for _, near := range c.near {
		sides[near.face%n] += float64(1 + near.face/n)
	}
	c.free, c.held = c.free[:0], c.held[:0]
	for i, side := range sides {
		switch side {
		case 0:
			c.free = append(c.free, i)
		case 1, 2:
			c.held = append(c.held, i+n*int(side-1))
		}
	}
}

// Lines returns the dimension of the cone's subspace.
func (c *Cone) Lines() int {
	if c.axial {
		return len(c.free)
	}
	return c.dense.lines.Rows
}

// Rays returns the number of rays.
func (c *Cone) Rays() int {
	if c.axial {
		return len(c.held)
	}
	return c.dense.rays.Rows
}

// Len returns the number of generators: each line both ways, then the rays.
func (c *Cone) Len() int { return 2*c.Lines() + c.Rays() }

// At sets dst to generator k.
func (c *Cone) At(dst []float64, k int) {
	ray, sign := k-2*c.Lines(), float64(1-k%2*2)
	switch n := len(dst); {
	case c.axial && ray < 0:
		clear(dst)
		dst[c.free[k/2]] = sign
	case c.axial:
		clear(dst)
		dst[c.held[ray]%n] = float64(1 - 2*(c.held[ray]/n))
	case ray < 0:
		floats.ScaleTo(dst, sign, c.dense.lines.Row(k/2))
	default:
		copy(dst, c.dense.rays.Row(ray))
	}
}

// RandomLine sets dst to a unit vector drawn uniformly from the subspace.
func (c *Cone) RandomLine(dst []float64, rng *rand.Rand) {
	weights := c.normal[:c.Lines()]
	dense.RandomUnit(weights, rng)
	if !c.axial {
		c.dense.lines.MulTransVec(dst, weights)
		return
	}
	clear(dst)
	for k, i := range c.free {
		dst[i] = weights[k]
	}
}

// Partial reports whether faces were left out because they gave too many rays. The cone is then too wide.
func (c *Cone) Partial() bool { return !c.axial && c.dense.partial }
