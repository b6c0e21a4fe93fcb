package journal

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/eval/replay"
	"gosolver/gosolver/internal/loss"
)

// Contents is what a checkpoint holds.
type Contents struct {
	Identity
	Setup   *Setup              // the latest; nil if the file has no header yet
	Earlier []eval.Record       // from before the last restart, in the order asked
	Current map[int]eval.Record // since then, by id
	Order   replay.Order        // of those, if their run was asynchronous
	Best    eval.Record         // the best feasible point under Setup; without X if there is none
	End     *End                // nil unless the last line says that the run has ended

	Residuals int // their number in a fit, or 0 if no record has any

	bestID int
	answer *record // that goes with End
}

// All returns every record in the order of the run's history.
func (c *Contents) All() []eval.Record {
	all := slices.Clip(c.Earlier)
	for _, id := range slices.SortedFunc(maps.Keys(c.Current), c.compare) {
		all = append(all, c.Current[id])
	}
	return all
}

// Limits returns the ranges of the nonlinear constraints under Setup.
func (c *Contents) Limits() eval.Limits {
	s := c.Setup
	return eval.Limits{Lower: s.Nonlinear.Lower, Upper: s.Nonlinear.Upper, Tolerance: s.FeasibilityTol}
}

// compare orders ids as the history does: by their turn, and then as they were asked for.
func (c *Contents) compare(a, b int) int { return cmp.Or(c.Order.Turns[a]-c.Order.Turns[b], a-b) }

func (c *Contents) restart() {
	c.Earlier, c.Current = c.All(), map[int]eval.Record{}
	c.Order = replay.Order{Turns: map[int]int{}, Sizes: map[int]int{}}
}

// add takes in the next line, or says what is wrong with it.
func (c *Contents) add(l *line) error {
	c.End = nil
	switch {
	case c.Setup == nil && (l.Identity == nil || l.N < 1 || l.Setup == nil):
		return errors.New("the header lacks n or setup")
	case c.Setup == nil && !l.declares():
		return errors.New("the header must declare n variables, and name all or none of them")
	case c.Setup == nil:
		c.Identity = *l.Identity
	case l.Format != "":
		return errors.New("it is a second header")
	case l.End != nil:
		return c.addEnd(l)
	case l.Setup == nil:
		return c.addRecord(l)
	}
	if !l.Setup.fits(c.Identity) {
		return fmt.Errorf("the setup does not fit n = %d and m = %d, or lacks batch_size", c.N, c.M)
	}
	if s := l.Setup; c.Fit && (!(s.FScale > 0) || s.Loss != loss.Custom && !slices.Contains(loss.Names, s.Loss)) {
		return errors.New("the setup of a fit lacks a known loss, or a positive f_scale")
	}
	if l.Restart {
		c.restart()
	}
	c.Setup, c.Best, c.bestID = l.Setup, eval.Record{}, -1
	if l.Best != nil {
		if err := c.check(*l.Best); err != nil {
			return err
		}
		c.offer(-1, l.Best.decode())
	}
	return nil
}

func (c *Contents) addRecord(l *line) error {
	if err := c.check(l.record); err != nil {
		return err
	}
	if l.ID == nil || *l.ID < 0 {
		return errors.New("id is missing or negative")
	}
	if _, seen := c.Current[*l.ID]; seen {
		return fmt.Errorf("an earlier line has the id %d too", *l.ID)
	}
	if err := c.addMoment(l); err != nil {
		return err
	}
	if c.Current[*l.ID] = l.decode(); !l.Outside {
		c.offer(*l.ID, l.decode())
	}
	return nil
}

func (c *Contents) addMoment(l *line) error {
	// Only a turn that ended in an error leaves no trace, so turns can outnumber the traces only slightly.
	const mostGap = 1000
	if l.Turn < 0 || l.Turn > len(c.Current)+len(c.Order.Sizes)+len(l.Resized)+mostGap {
		return errors.New("turn is negative, or far beyond those before it")
	}
	for _, change := range l.Resized {
		if change[0] < 0 || change[0] > l.Turn || change[1] < 1 || change[1] > eval.MaxBatch {
			return fmt.Errorf("resized must hold pairs of a turn so far and a size from 1 to %d", eval.MaxBatch)
		}
	}
	c.Order.Add(*l.ID, replay.Moment{Turn: l.Turn, Resized: l.Resized})
	return nil
}

func (c *Contents) check(r record) error {
	switch {
	case len(r.X) != c.N || !dense.Finite(r.X...):
		return fmt.Errorf("x must hold %d finite values", c.N)
	case !c.allows(r.X):
		return errors.New("x must hold the index of a choice for each listed variable")
	case r.F == nil:
		return errors.New("f is missing")
	case len(r.C) != c.M:
		return fmt.Errorf("c has %d values, but must have %d", len(r.C), c.M)
	}
	return c.checkResiduals(r)
}

// offer settles a tie as the run does: for the point that is first in the history.
func (c *Contents) offer(id int, r eval.Record) {
	if limits := c.Limits(); limits.Better(r, c.Best) || c.compare(id, c.bestID) < 0 && !limits.Better(c.Best, r) {
		c.Best, c.bestID = r, id
	}
}
