package regress

import "math"

const (
	strainedMisfit = 1.4  // on average,
	misfitRate     = 0.15 // over about one over this many rounds
	stayStep       = 0.4  // a centre that moves less than this stays
	leaveShare     = 0.7  // of the stay, which is kept after a longer move
	firstStay      = 3.0  // times n + 1 samples pass before the signal narrows,
	focusPower     = 0.45 // as this power of their number; 1/3 would balance bias and scatter, were all samples the latest
	proofFocus     = 0.45 // by this narrowing,
	proofShare     = 0.85 // the residuals must have fallen to this share, or it was the level of noise that was wrong
)

// focus narrows the signal on a function that is no quadratic. Most of a cubic term mimics a slope, which no residual
// shows and no number of samples averages away. So once the fits are strained and the centre stays put, it pays to
// sample ever closer to it.
type focus struct {
	n      int
	misfit float64 // of the latest rounds
	strain float64 // the largest residuals before the narrowing, in the units of f; 0 unless the fits are strained
	stay   float64 // the samples since then for which the centre has stayed
	proved bool
}

func newFocus(n int) focus { return focus{n: n, misfit: 1} }

// share returns the factor for the signal.
func (f *focus) share() float64 {
	return math.Pow(max(1, f.stay/(firstStay*float64(f.n+1))), -focusPower)
}

// count takes in a round of so many samples with noise of the size blur, after which the centre moves by length.
func (f *focus) count(samples int, misfit, blur, length float64) {
	f.misfit += misfitRate * (min(misfit, badMisfit) - f.misfit)
	switch share := f.share(); {
	case share == 1 && f.misfit > strainedMisfit:
		f.strain, f.proved = max(f.strain, f.misfit*blur), false
	case share < proofFocus && !f.proved:
		if f.proved = f.misfit*blur < proofShare*f.strain; !f.proved {
			*f = newFocus(f.n)
		}
	}
	if length > stayStep {
		f.stay *= leaveShare
	} else if f.strain > 0 {
		f.stay += float64(samples)
	}
}
