// Package journal reads and writes checkpoints: JSON Lines files that hold a header and one line for each evaluation.
// docs/checkpoint-format.md specifies them.
package journal

import (
	"fmt"
	"slices"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/stop"
)

const (
	formatName = "gosolver-checkpoint"
	version    = 1
	// MaxLine bounds the bytes in a line. An evaluation of the largest problem allowed takes 80 MB.
	MaxLine = 128 << 20
)

var (
	// ErrCheckpoint marks a file that cannot serve as the checkpoint, as opposed to a failure to read or write it.
	ErrCheckpoint = fmt.Errorf("%w: checkpoint", stop.ErrInput)
	// ErrLocked marks a checkpoint that another run is writing.
	ErrLocked = fmt.Errorf("%w is in use by another run or an open session", ErrCheckpoint)
)

func refuse(path, format string, args ...any) error {
	return fmt.Errorf("%w %s %s", ErrCheckpoint, path, fmt.Sprintf(format, args...))
}

// Identity is what all runs on one file have in common.
type Identity struct {
	N   int    `json:"n"` // variables
	M   int    `json:"m"` // nonlinear constraints
	Tag string `json:"tag"`

	Variables []Variable `json:"variables,omitempty"` // nil if none were declared

	Fit  bool   `json:"fit,omitempty"`  // evaluations give residuals
	Data string `json:"data,omitempty"` // a fingerprint of the data
}

// Setup describes the run that wrote the records after it.
type Setup struct {
	Method         string      `json:"method"`
	Seed           int         `json:"seed"`
	BatchSize      int         `json:"batch_size"`
	FeasibilityTol float64     `json:"feasibility_tol"`
	X0             Vector      `json:"x0"`
	Bounds         Limits      `json:"bounds"`
	Nonlinear      Limits      `json:"nonlinear"`
	Rows           []Row       `json:"linear,omitempty"`
	Balls          []Ball      `json:"balls,omitempty"`
	Ellipsoids     []Ellipsoid `json:"ellipsoids,omitempty"`
	Loss           string      `json:"loss,omitempty"`
	FScale         float64     `json:"f_scale,omitempty"`
	AbsoluteSigma  bool        `json:"absolute_sigma,omitempty"`
}

// Limits are a lower and an upper limit for each of several values.
type Limits struct {
	Lower Vector `json:"lower"`
	Upper Vector `json:"upper"`
}

// Row is a linear constraint.
type Row struct {
	A     Vector `json:"a"`
	Lower Number `json:"lower"`
	Upper Number `json:"upper"`
}

// Ball is a convex set.
type Ball struct {
	Center []float64 `json:"center"`
	Radius float64   `json:"radius"`
}

// Ellipsoid is a convex set.
type Ellipsoid struct {
	Center []float64   `json:"center"`
	Matrix [][]float64 `json:"matrix"`
}

func (s *Setup) fits(id Identity) bool {
	vectors := [][]float64{s.X0, s.Bounds.Lower, s.Bounds.Upper}
	for _, row := range s.Rows {
		vectors = append(vectors, row.A)
	}
	for _, ball := range s.Balls {
		vectors = append(vectors, ball.Center)
	}
	for _, e := range s.Ellipsoids {
		if vectors = append(append(vectors, e.Center), e.Matrix...); len(e.Matrix) != id.N {
			return false
		}
	}
	return s.BatchSize > 0 && len(s.Nonlinear.Lower) == id.M && len(s.Nonlinear.Upper) == id.M &&
		!slices.ContainsFunc(vectors, func(v []float64) bool { return len(v) != id.N }) && id.allows(s.X0)
}

// line is the union of all kinds of line: the header, a change of setup, a record, and an end.
type line struct {
	Format  string `json:"format,omitempty"`
	Version int    `json:"version,omitempty"`
	*Identity

	Restart bool    `json:"restart,omitempty"`
	Setup   *Setup  `json:"setup,omitempty"`
	End     *End    `json:"end,omitempty"`
	Best    *record `json:"best,omitempty"`

	ID *int `json:"id,omitempty"`
	record
	Outside bool `json:"outside,omitempty"`

	Turn    int      `json:"turn,omitempty"`
	Resized [][2]int `json:"resized,omitempty"`
}

type record struct {
	X    Vector    `json:"x,omitempty"`
	F    *Number   `json:"f,omitempty"`
	C    Vector    `json:"c,omitempty"`
	Step string    `json:"step,omitempty"`
	R    Residuals `json:"r,omitempty"`
}

// encode returns nil for a record without a point.
func encode(r eval.Record) *record {
	if r.X == nil {
		return nil
	}
	return &record{r.X, (*Number)(&r.Fun), r.C, r.Step, r.R}
}

func (r record) decode() eval.Record {
	return eval.Record{X: r.X, Fun: float64(*r.F), C: r.C, Step: r.Step, R: r.R}
}
