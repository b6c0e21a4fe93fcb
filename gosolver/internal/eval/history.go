package eval

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
)

// Record is one evaluation.
type Record struct {
	X    []float64
	Fun  float64   // NaN or +Inf if the evaluation failed
	C    []float64 // the nonlinear constraints
	Step string    // what asked for the point
	R    []float64 // the residuals of a fit, whose cost is Fun; nil if it failed, or the history has let go of them
}

// Failed reports whether the evaluation gave nothing to compare or to model.
func (r Record) Failed() bool { return !(r.Fun < math.Inf(1)) || !dense.Finite(r.C...) }

// History is a read-only list of evaluations in the order asked, or in an asynchronous run answered. Later
// evaluations do not change it.
type History struct {
	n, m        int
	perChunk    int
	chunks      [][]float64 // rows of x, c, f and the step's index. Chunks never move, so growth copies nothing
	first, size int         // the rows in use, counted from the start of chunks[0]
	steps       []string
	residuals   vectors
	tail        []Record // finished points of a batch that is still open
}

// NewHistory returns the history that holds the given records.
func NewHistory(records []Record) History { return History{tail: records} }

// Len returns the number of evaluations held.
func (h History) Len() int { return h.size + len(h.tail) }

// At returns evaluation i. Its slices must not be changed.
func (h History) At(i int) Record { return h.at(i) }

func (h *History) at(i int) Record {
	if i >= h.size {
		return h.tail[i-h.size]
	}
	row, end := h.row(i), h.n+h.m
	return Record{X: row[:h.n:h.n], C: row[h.n:end:end], Fun: row[end], Step: h.steps[int(row[end+1])],
		R: h.residuals.fromEnd(h.size - 1 - i)}
}

func (h *History) row(i int) []float64 {
	width, k := h.n+h.m+2, h.first+i
	return h.chunks[k/h.perChunk][k%h.perChunk*width:][:width]
}

// store is a History that grows, forgets its oldest rows beyond a limit, and finds rows by their point.
type store struct {
	History
	limit, dropped int
	checked        int // its bytes at the last check of the address space
	fit            bool
	least          int            // so many rows keep their residuals, however long
	index          map[uint64]int // from a point's hash to its latest row, counting dropped rows
}

func newStore(n, m, limit int) store {
	const chunkValues = 4096
	return store{History: History{n: n, m: m, perChunk: 1 + chunkValues/(n+m+2)}, limit: limit, index: map[uint64]int{},
		least: n + 2}
}

// add appends a copy of r, whose point has the given hash, and returns the copy.
func (s *store) add(r Record, hash uint64) Record {
	if s.size == s.limit {
		s.dropOldest()
	}
	if s.first+s.size == len(s.chunks)*s.perChunk {
		s.chunks = append(s.chunks, make([]float64, s.perChunk*(s.n+s.m+2)))
	}
	step := slices.Index(s.steps, r.Step)
	if step < 0 {
		step, s.steps = len(s.steps), append(s.steps, r.Step)
	}
	row := s.row(s.size)
	copy(row, r.X)
	copy(row[s.n:], r.C)
	row[s.n+s.m], row[s.n+s.m+1] = r.Fun, float64(step)
	s.index[hash] = s.dropped + s.size
	if s.size++; s.fit {
		s.residuals.add(r.R, s.least, s.size)
	}
	return s.at(s.size - 1)
}

// bytes returns about how much memory the rows and their index take.
func (s *store) bytes() int {
	const perValue, perEntry = 8, 40
	return s.size*(perValue*(s.n+s.m+2)+perEntry) + perValue*s.residuals.values
}

func (s *store) dropOldest() {
	if hash := hashPoint(s.at(0).X); s.index[hash] == s.dropped {
		delete(s.index, hash)
	}
	s.first, s.size, s.dropped = s.first+1, s.size-1, s.dropped+1
	if s.first == s.perChunk {
		s.chunks, s.first = s.chunks[1:], 0
	}
}

func (s *store) find(x []float64, hash uint64) (Record, bool) {
	i, ok := s.index[hash]
	if !ok {
		return Record{}, false
	}
	r := s.at(i - s.dropped)
	return r, slices.Equal(r.X, x) && (!s.fit || r.R != nil || r.Failed())
}

// hashPoint mixes each coordinate with its place and adds them up, so that no coordinate waits for the one before.
func hashPoint(x []float64) (hash uint64) {
	const golden, mixer = 0x9e3779b97f4a7c15, 0xd6e8feb86659fd93
	var place uint64
	for _, v := range x {
		if v == 0 {
			v = 0 // -0 is the same point
		}
		place += golden
		word := math.Float64bits(v) ^ place
		word = (word ^ word>>32) * mixer
		word = (word ^ word>>32) * mixer
		hash += word ^ word>>32
	}
	return hash
}
