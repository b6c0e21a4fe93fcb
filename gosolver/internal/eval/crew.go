package eval

// Crew finds work for spare workers, and hears what comes of it. Its methods must not wait for evaluations.
type Crew interface {
	// Spare launches at most one point, and reports whether it is worth asking again.
	Spare() bool
	// Hear gets each answer that Evaluate does not return, with the tag that it was launched with.
	Hear(r Record, tag any)
}

// Rank says whose crew it is. The lower is asked for work first.
type Rank int

const (
	Local Rank = iota // that of the search on the present chart; it hears only of points on that
	Outer             // that of a search which makes local ones, in the user's units
)

// roster holds the crews, by Rank.
type roster [2]Crew

// employ has the crews fill the free workers, and then the last resort.
func (r *roster) employ(room func() int, last Crew) {
	for _, crew := range *r {
		employ(crew, room)
	}
	employ(last, room)
}

// employ takes work from a crew until the workers are busy, or it keeps naming points that need none.
func employ(crew Crew, room func() int) {
	const mostMisses = 8
	for misses := 0; crew != nil && room() > 0 && misses < mostMisses; {
		before := room()
		if !crew.Spare() {
			return
		}
		if room() == before {
			misses++
		}
	}
}

// tell passes an answer to the crews that may hear of it.
func (r *roster) tell(record Record, tag any, v *view) {
	for rank, crew := range *r {
		if crew != nil && (Rank(rank) == Outer || v.covers(record.X)) {
			crew.Hear(record, tag)
		}
	}
}
