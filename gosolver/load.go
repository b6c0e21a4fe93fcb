package gosolver

import (
	"fmt"
	"slices"

	"gosolver/gosolver/internal/errorbar"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/journal"
	"gosolver/gosolver/internal/loss"
	"gosolver/gosolver/internal/stop"
)

// Checkpoint is what a checkpoint file says about its run.
type Checkpoint struct {
	// Result holds every evaluation in the file, and the best feasible one. Its reason is Running while the run can go
	// on: it is live, or was stopped by a limit, an error or a signal.
	Result Result
	// Problem has the start and the constraints, but no function and so no ConvexSet.
	Problem Problem
	// Options has method, seed, batch_size, feasibility_tol, checkpoint_tag and checkpoint_data.
	Options Options
}

// Load reads a checkpoint, also while its run is live.
func Load(path string) (Checkpoint, error) {
	file, err := journal.Read(path)
	if err != nil {
		return Checkpoint{}, err
	}
	s := file.Setup
	problem := storedProblem(s)
	problem.Variables = storedVariables(file.Variables)
	result := withBars(storedResult(file), file, problem)
	result.Variables = storedVariables(file.Variables) // its own copy, since the caller may change the problem's
	return Checkpoint{result, problem, Options{
		"method": s.Method, "seed": s.Seed, "batch_size": s.BatchSize, "feasibility_tol": s.FeasibilityTol,
		"checkpoint_tag": file.Tag, "checkpoint_data": file.Data,
	}}, nil
}

// withBars publishes a stored result. The error bars of a fit are those with which it ended, or else come from its
// points.
func withBars(r eval.Result, file *journal.Contents, p Problem) Result {
	if !file.Fit {
		return publish(r)
	}
	_, space, wrong := p.declared()
	spec, err := p.spec()
	if err != nil || wrong != nil {
		return publish(r)
	}
	b := newBarMaker(&loss.Loss{Name: file.Setup.Loss, Scale: file.Setup.FScale}, spec, file.Limits(), p.X0)
	b.absolute, b.space = file.Setup.AbsoluteSigma, space
	estimate := b.estimate(r)
	return b.publish(r, func() errorbar.Bars {
		bars := estimate()
		if file.End != nil && file.End.Bars != nil {
			file.End.Bars.Restore(&bars)
		}
		return bars
	})
}

func storedResult(file *journal.Contents) eval.Result {
	all, best := file.All(), file.Answer()
	r := eval.Result{
		X: slices.Clone(best.X), Fun: best.Fun, C: slices.Clone(best.C), Fit: &eval.Sources{R: best.R},
		MaxCV:  file.Limits().Violation(best.C),
		Reason: stop.Running, Message: "The run is live, or has stopped and can be resumed.",
		Method: file.Setup.Method, NFev: len(all), NReplayed: len(all), History: history.NewList(all),
	}
	if file.End != nil {
		file.End.Describe(&r)
	}
	r.Message += fmt.Sprintf(" %d evaluations were read from the checkpoint.", len(all))
	if best.X == nil {
		eval.Blank(&r, file.Setup.X0, file.M)
	}
	for _, record := range all {
		if record.Failed() {
			r.NFail++
		}
	}
	return r
}

func storedProblem(s *journal.Setup) Problem {
	p := Problem{X0: s.X0, Lower: s.Bounds.Lower, Upper: s.Bounds.Upper, Loss: Loss{Name: s.Loss, Scale: s.FScale}}
	for _, row := range s.Rows {
		p.Linear = append(p.Linear, Row{row.A, float64(row.Lower), float64(row.Upper)})
	}
	for _, ball := range s.Balls {
		p.Sets = append(p.Sets, Ball(ball))
	}
	for _, ellipsoid := range s.Ellipsoids {
		p.Sets = append(p.Sets, Ellipsoid(ellipsoid))
	}
	for j, lower := range s.Nonlinear.Lower {
		p.Nonlinear = append(p.Nonlinear, Range{lower, s.Nonlinear.Upper[j]})
	}
	return p
}
