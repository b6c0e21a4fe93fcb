package history

import (
	"math"
	"slices"
)

// Store is a List that grows, forgets its oldest rows beyond a limit, and finds rows by their point.
type Store struct {
	List
	limit, dropped int
	checked        int // its bytes at the last check of the address space
	fit            bool
	least          int            // so many rows keep their residuals, however long
	index          map[uint64]int // from a point's hash to its latest row, counting dropped rows
}

// NewStore returns a store of the latest limit evaluations, with n variables and m constraints. Only that of a fit
// holds residuals.
func NewStore(n, m, limit int, fit bool) Store {
	const chunkValues = 4096
	return Store{List: List{n: n, m: m, perChunk: 1 + chunkValues/(n+m+2)}, limit: limit, fit: fit, least: n + 2,
		index: map[uint64]int{}}
}

// Reserve sizes the index of an empty store for count rows.
func (s *Store) Reserve(count int) { s.index = make(map[uint64]int, min(count, s.limit)) }

// KeepResiduals makes the store hold the residuals of all its rows, however long.
func (s *Store) KeepResiduals() { s.least = math.MaxInt }

// Add appends a copy of r, whose point has the given hash, and returns the copy.
func (s *Store) Add(r Record, hash uint64) Record {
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
func (s *Store) bytes() int {
	const perValue, perEntry = 8, 40
	return s.size*(perValue*(s.n+s.m+2)+perEntry) + perValue*s.residuals.values
}

func (s *Store) dropOldest() {
	if hash := Hash(s.at(0).X); s.index[hash] == s.dropped {
		delete(s.index, hash)
	}
	s.first, s.size, s.dropped = s.first+1, s.size-1, s.dropped+1
	if s.first == s.perChunk {
		s.chunks, s.first = s.chunks[1:], 0
	}
}

// Find returns the latest evaluation at x, which has the given hash. One that has lost its residuals does not count.
func (s *Store) Find(x []float64, hash uint64) (Record, bool) {
	i, ok := s.index[hash]
	if !ok {
		return Record{}, false
	}
	r := s.at(i - s.dropped)
	return r, slices.Equal(r.X, x) && (!s.fit || r.R != nil || r.Failed())
}

// Hash mixes each coordinate with its place and adds them up, so that no coordinate waits for the one before.
func Hash(x []float64) (hash uint64) {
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
