package method

import (
	"fmt"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/option"
)

// BudgetPerVariable times the number of variables is the default of maxfev, as in SciPy's COBYQA.
const BudgetPerVariable = 500

// Shared declares the options that all methods take.
func Shared() []option.Spec {
	var names []string
	for _, m := range All {
		names = append(names, m.Name)
	}
	return []option.Spec{
		{Name: "method", Kind: option.Text, Default: names[0], Choices: names,
			Doc: "The method."},
		{Name: "maxfev", Kind: option.Int, Range: option.AtLeast(1),
			Doc: fmt.Sprintf("The most evaluations, replayed ones included. By default %d for each variable, "+
				"and in an asynchronous run that for every two workers.", BudgetPerVariable)},
		{Name: "maxiter", Kind: option.Int, Range: option.AtLeast(0),
			Doc: "The most iterations. By default there is no limit."},
		{Name: "maxtime", Kind: option.Float, Range: option.AtLeast(0),
			Doc: "The seconds after which no evaluation is started. By default there is no limit."},
		{Name: "f_target", Kind: option.Float, Range: option.Any,
			Doc: "Stop with success at a feasible point whose value is at most this. By default there is no target."},
		{Name: "xtol", Kind: option.Float, Range: option.NonNegative,
			Doc: "Stop with success once the step size is below this. The default is the method's own."},
		{Name: "ftol", Kind: option.Float, Default: 0.0, Range: option.NonNegative,
			Doc: "Stop with success once 10 (n + 2) evaluations have lowered the value by at most this share of it. " +
				"0 turns the test off."},
		{Name: "ftol_cap", Kind: option.Float, Range: option.NonNegative,
			Doc: "The largest decrease at which ftol may stop the run, for values that are large beside their " +
				"changes. By default there is no cap."},
		{Name: "feasibility_tol", Kind: option.Float, Default: 1e-8, Range: option.NonNegative,
			Doc: "The violation of a nonlinear constraint up to which a point counts as feasible."},
		{Name: "initial_step", Kind: option.Floats, Range: option.Positive,
			Doc: "The size of the first moves. The default is the method's own."},
		{Name: "noise", Kind: option.Float, Default: "auto", Range: option.NonNegative, Choices: []string{"auto"},
			Doc: "The standard deviation of the objective's noise. With 0, no point is evaluated twice."},
		{Name: "on_error", Kind: option.Text, Default: "raise", Choices: []string{"raise", "skip"},
			Doc: "Whether an error in the objective ends the run or counts as a failed evaluation."},
		{Name: "allow_infeasible", Kind: option.Bool, Default: false,
			Doc: "Let a method evaluate outside the linear constraints and convex sets. " +
				"The bounds always hold, and the result is feasible."},
		{Name: "workers", Kind: option.Int, Default: 1, Range: option.Range{Min: -1, Max: eval.MaxBatch},
			Doc: "How many evaluations run at once; -1 for one on each core."},
		{Name: "batch_size", Kind: option.Int, Range: option.Range{Min: 1, Max: eval.MaxBatch},
			Doc: "The most points asked for at once. By default that of the checkpoint being resumed, else the " +
				"number of workers. An asynchronous run follows its workers."},
		{Name: "asynchronous", Kind: option.Bool, Default: false,
			Doc: "Start a new point as soon as any worker is free. The points then depend on the order of the " +
				"answers. For the methods auto and global."},
		{Name: "eval_timeout", Kind: option.Float, Range: option.Positive,
			Doc: "The seconds after which an evaluation is ended and counts as failed. By default there is no limit."},
		{Name: "checkpoint", Kind: option.Text,
			Doc: "A file to which each evaluation is appended, and from which the same call resumes. " +
				"By default nothing is written."},
		{Name: "checkpoint_tag", Kind: option.Text,
			Doc: "A label for the objective, such as its version. A checkpoint with another tag is refused."},
		{Name: "checkpoint_data", Kind: option.Text,
			Doc: "A fingerprint of a fit's data. A checkpoint with another is refused. " +
				"By default it is made from the data that the fit can see."},
		{Name: "absolute_sigma", Kind: option.Bool, Default: false,
			Doc: "Take a fit's residuals to have the variance 1. By default its error bars are scaled to their scatter."},
		{Name: "max_history", Kind: option.Int, Range: option.AtLeast(1),
			Doc: "Keep only this many of the latest evaluations in memory. By default all are kept."},
		{Name: "seed", Kind: option.Int, Default: 0, Range: option.AtLeast(0),
			Doc: "The seed of the method's random choices."},
		{Name: "disp", Kind: option.Bool, Default: false,
			Doc: "Show progress, and a summary at the end."},
	}
}
