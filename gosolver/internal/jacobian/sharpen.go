package jacobian

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// doubtful is how many times its error a change must be, not to be measured again.
const doubtful = 30.0

// Sharpen returns l along its principal directions. Those whose change is not clearly above the errors are measured
// again along themselves, where a longer move may be possible, and at two sizes, whose disagreement is their error.
func (m *Meter) Sharpen(l *eval.Linearization) *eval.Linearization {
	sharp, lengths := Principal(l)
	count := len(m.At.R)
	var lines []*Line
	var rows []int
	for k, length := range lengths {
		if length < doubtful*sharp.Errors[k] && length > 0 && k < count {
			for _, times := range [...]float64{stride, stride / 2} {
				lines = append(lines, &Line{Move: floats.ScaleTo(make([]float64, len(lengths)), times,
					sharp.Moves.Row(k))})
			}
			rows = append(rows, k)
		}
	}
	m.measure(lines)
	for i, k := range rows {
		long, short := lines[2*i], lines[2*i+1]
		if long.Change == nil || short.Change == nil || slices.Equal(long.Move, short.Move) {
			continue
		}
		share := dense.Norm(short.Move) / dense.Norm(long.Move)
		gap := floats.AddScaledTo(make([]float64, count), short.Change[:count], -share, long.Change[:count])
		doubt := dense.Norm(gap) + lost*dense.Norm(m.At.R)
		if doubt/dense.Norm(short.Move) < sharp.Errors[k]/dense.Norm(sharp.Moves.Row(k)) {
			copy(sharp.Moves.Row(k), short.Move)
			copy(sharp.Changes.Row(k), short.Change)
			sharp.Errors[k] = doubt
		}
	}
	return sharp
}
