package history

import "slices"

// KeptResiduals is how many values of residuals a history holds. Beyond that it lets go of the oldest vectors.
const KeptResiduals = 1 << 24

// vectors holds the residuals of a history's latest rows. A copy is a snapshot.
type vectors struct {
	rows   [][]float64
	values int // in all of them
}

// add appends r. It holds at most limit rows, and of those at least least whatever their size.
func (v *vectors) add(r []float64, least, limit int) {
	v.rows, v.values = append(v.rows, r), v.values+len(r)
	full := v.values > KeptResiduals
	for len(v.rows) > limit || full && v.values > KeptResiduals/8*7 && len(v.rows) > least {
		v.rows, v.values = v.rows[1:], v.values-len(v.rows[0])
	}
	if full { // or the old array would keep the dropped rows alive
		v.rows = slices.Clone(v.rows)
	}
}

// fromEnd returns the row that has k rows after it, or nil if that is gone.
func (v *vectors) fromEnd(k int) []float64 {
	if k >= len(v.rows) {
		return nil
	}
	return v.rows[len(v.rows)-1-k]
}
