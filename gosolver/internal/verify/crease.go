package verify

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	creaseStep  = 1e-5 // of each variable's modest scale
	creasePairs = 6    // a kink through the point parts about every other pair
	creaseShare = 1e-2 // of the changes: a smaller sag is a smooth function's
	closer      = 0.1  // for a second look, at which a slope or a kink falls to this share, and a parabola to its square
	footShare   = 0.01 // of a jump: a smaller change is at its foot
)

// crease looks for a kink at a claimed point that lies against a wall. The axes cannot tell, since each has only one
// side. So it takes chords between points on the good side, and sees whether f sags in proportion to their length.
type crease struct {
	prober *prober
	axes   []axis
	foot   float64 // the largest change on the good side
	random *rand.Rand
	beyond int  // points that lay beyond the wall, and not by a chance crash
	slope  bool // the wall has turned out a steep slope, as that of a penalty is, which is one more kink
}

// examineWall reports whether what bars the axes is a wall of failures or a true jump of the given height, and if so
// whether f has a kink at the point.
func examineWall(p *prober, axes []axis, jump float64) (walled, kinked bool) {
	c := crease{prober: p, axes: axes, foot: footShare * jump, random: rand.New(rand.NewPCG(1, 2))}
	if jump == 0 {
		c.foot = math.MaxFloat64
	}
	at, found := p.claim.At.Y, false
	for k := 0; k < creasePairs && !c.slope; k++ {
		a, b := c.nearby(), c.nearby()
		if wide, size := c.sag(a, b); !found && wide > creaseShare*size+1e3*p.visible {
			narrow, _ := c.sag(between(at, a, closer), between(at, b, closer))
			found = narrow > 3*closer*closer*wide
		}
	}
	walled = c.beyond > 1 && !c.slope
	return walled, found && walled
}

// nearby returns a random point close by, or its mirror image if it lies beyond the wall.
func (c *crease) nearby() []float64 {
	p, at := c.prober, c.prober.claim.At.Y
	y := slices.Clone(at)
	for i := range y {
		y[i] += creaseStep * c.axes[i].modest * c.random.NormFloat64()
	}
	rise := p.try(y)[0].change
	if rise <= c.foot {
		return y
	}
	switch nearer := p.try(between(at, y, closer))[0].change; {
	case nearer/rise > closer/3 && nearer/rise < 3*closer:
		c.slope = true
	case nearer > c.foot:
		c.beyond++
	}
	return between(at, y, -1)
}

// sag returns how far f is from a line between two points, and the size of its changes there. Both are NaN unless all
// points lie on the good side.
func (c *crease) sag(a, b []float64) (sag, size float64) {
	s := c.prober.try(a, b, between(a, b, 0.5))
	if slices.ContainsFunc(s, func(s sample) bool { return s.blocked || s.change > c.foot }) {
		return math.NaN(), math.NaN()
	}
	return math.Abs(s[0].change + s[1].change - 2*s[2].change), math.Abs(s[0].change) + math.Abs(s[1].change)
}

func between(a, b []float64, share float64) []float64 {
	y := floats.SubTo(make([]float64, len(a)), b, a)
	return floats.AddScaledTo(y, a, share, y)
}
