package method

import (
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/method/extended"
	"gosolver/gosolver/internal/method/published"
	"gosolver/gosolver/internal/option"
	"gosolver/gosolver/internal/step"
)

// fullLow is Full-Low Evaluation: Berahas, Sohab and Vicente (2022), and Royer, Sohab and Vicente (2024) for
// constraints. Equation numbers are those of the first.
var fullLow = Method{
	Name:  "full-low",
	Doc:   "Full-Low Evaluation: BFGS on finite differences while its line search succeeds, else random direct search.",
	Takes: Constraints{Bounds: true, Linear: true, Convex: true},
	Options: []option.Spec{
		{Name: "iterations", Kind: option.Text, Default: "both", Choices: []string{"both", "full", "low"},
			Doc: "Which iterations run: Full-Eval (BFGS), Low-Eval (direct search), or both."},
		{Name: "switch_factor", Kind: option.Float, Default: 1.0, Range: option.Positive,
			Doc: "A line search gives way to direct search below this times the decrease that a poll must give."},
		{Name: "forcing", Kind: option.Float, Range: option.NonNegative,
			Doc: forcingDoc + " By default 0.001, or 1e-5 with published and constraints."},
		{Name: "forcing_cap", Kind: option.Float, Default: 1e-5, Range: option.Positive,
			Doc: "The most decrease that a poll must give."},
		expansionOption, contractionOption, activeOption, armijoOption(1e-8), backtrackOption,
		{Name: "curvature_tol", Kind: option.Float, Default: 1e-10, Range: option.Fraction,
			Doc: "BFGS skips its update if the cosine between the move and the change of the gradient is below this."},
		{Name: "criticality", Kind: option.Bool, Default: false,
			Doc: "Shorten the steps of the differences until they are small beside the projected gradient."},
		{Name: "criticality_factor", Kind: option.Float, Default: 1.0, Range: option.Positive,
			Doc: "The largest ratio of those steps to the projected gradient, with criticality."},
		publishedOption,
	},
	solve: orPublished(extended.FullLow, published.FullLow),
}

// dspfd is Algorithm 2.1 of Gratton, Royer, Vicente and Zhang (2019), with the polls and constants of their section 8.
var dspfd = Method{
	Name:  "dspfd",
	Doc:   "Direct search by probabilistic feasible descent: a few random directions that conform to the constraints.",
	Takes: Constraints{Bounds: true, Linear: true},
	Options: []option.Spec{
		{Name: "poll", Kind: option.Text, Default: "subspace", Choices: []string{"subspace", "subset", "all"},
			Doc: "Which generators of the tangent cone a poll tries: all, a random subset, or a random " +
				"direction and its negative in the cone's subspace and a subset of the rest."},
		{Name: "subset_share", Kind: option.Float, Range: option.Fraction,
			Doc: "A random subset holds just more than this share of the generators. By default the least that " +
				"ensures convergence: one half, for the default factors."},
		{Name: "forcing", Kind: option.Float, Default: 1e-4, Range: option.NonNegative, Doc: forcingDoc},
		expansionOption, contractionOption, activeOption, publishedOption,
	},
	solve: orPublished(extended.DSPFD, published.DSPFD),
}

// nsqn is Algorithm 1 of Price (2017), with the constants of its section 4.
var nsqn = Method{
	Name: "nsqn",
	Doc: "Price's quasi-Newton method for kinked functions: central differences, ray searches and a search for " +
		"a direction.",
	Options: []option.Spec{
		{Name: "direction_search", Kind: option.Bool, Default: true,
			Doc: "Search the sphere for a way down (HARS) when the other steps give too little."},
		{Name: "gradient_tol", Kind: option.Float, Default: 1e-5, Range: option.Positive,
			Doc: "Stop once the gradient is this short. " +
				"A step must also lower the value by this times the frame size."},
		{Name: "frame_tol", Kind: option.Float, Default: 1e-3, Range: option.Positive,
			Doc: "The largest frame size at which the gradient is trusted to stop the run."},
		{Name: "least_decrease", Kind: option.Float, Default: 1e-10, Range: option.Positive,
			Doc: "A ray search that gives less than this is followed by the next kind."},
		{Name: "stall_floor", Kind: option.Bool, Default: false,
			Doc: "Shrink the frame, or stop, also after an iteration that gives less than least_decrease. " +
				"The paper's listing does not."},
		{Name: "frame_follows_newton", Kind: option.Bool, Default: false,
			Doc: "With published, compare the frame size with the quasi-Newton step, not with the whole move. " +
				"The paper's listing does not, but its tables suggest it."},
		{Name: "ray_factor", Kind: option.Float, Default: 4.0, Range: option.Above(1),
			Doc: "The factor by which a forward ray search lengthens its step."},
		armijoOption(1e-5), backtrackOption, publishedOption,
	},
	solve: orPublished(extended.NSQN, published.NSQN),
}

// ddsSPG is the hybrid of Custódio, Krulikovski and Raydan, section 3, with the constants of their section 5.
var ddsSPG = Method{
	Name:  "dds-spg",
	Doc:   "Direct search that follows each failed poll with a spectral projected step along its simplex gradient.",
	Takes: Constraints{Bounds: true, Linear: true, Convex: true},
	Options: []option.Spec{
		{Name: "directions", Kind: option.Text, Default: "auto",
			Choices: []string{"auto", "coordinate", "conforming", "dense"},
			Doc: "The poll directions. By default coordinate for bounds, conforming to the nearby boundary for " +
				"linear constraints, and dense (OrthoMADS) for convex sets."},
		{Name: "basis", Kind: option.Text, Default: "maximal", Choices: []string{"maximal", "minimal"},
			Doc: "Whether a poll spans n dimensions by 2 n directions or by n + 1."},
		{Name: "complete_poll", Kind: option.Bool, Default: false,
			Doc: "Try all directions of a poll, also after one has lowered the value."},
		{Name: "repeat_success", Kind: option.Bool, Default: false,
			Doc: "With published, begin each poll with the direction that succeeded last. The listing leaves the " +
				"order open."},
		{Name: "project_poll", Kind: option.Bool, Default: true,
			Doc: "Project infeasible poll points. Otherwise they are skipped. With allow_infeasible, the " +
				"spectral step has them evaluated where they are."},
		{Name: "spectral_step", Kind: option.Bool, Default: true,
			Doc: "Take the spectral projected gradient step. " +
				"Without it, the method is plain or projected direct search."},
		{Name: "spectral_min", Kind: option.Float, Default: 1e-3, Range: option.Positive,
			Doc: "The least spectral step length."},
		{Name: "spectral_max", Kind: option.Float, Default: 1.0, Range: option.NonNegative,
			Doc: "The spectral step length is at most this plus the step size."},
		{Name: "spectral_wait", Kind: option.Bool, Default: true,
			Doc: "With published, wait for two successful spectral steps before using their quotient, as the " +
				"listing does. If false, it comes from the last two gradients, as it does without published, and " +
				"its limit takes the step size of the next poll."},
		{Name: "spectral_tol", Kind: option.Float, Default: 1e-7, Range: option.NonNegative,
			Doc: "Stop once the projected spectral step is shorter than this share of the first step."},
		{Name: "memory", Kind: option.Int, Default: 10, Range: option.Range{Min: 1, Max: 1e4},
			Doc: "The line search compares with the highest value of this many iterations."},
		{Name: "backtrack_min", Kind: option.Float, Default: 0.1, Range: option.Fraction,
			Doc: "The line search keeps at least this share of its step at each trial."},
		{Name: "backtrack_max", Kind: option.Float, Default: 0.9, Range: option.Fraction,
			Doc: "The line search keeps at most this share of its step at each trial."},
		armijoOption(1e-4),
		{Name: "expansion", Kind: option.Float, Range: expansionRange,
			Doc: expansionDoc + " By default 1, or 2 with published and without spectral_step."},
		contractionOption, publishedOption,
	},
	solve: orPublished(extended.DDSSPG, published.DDSSPG),
}

// Options that more than one method has.
var (
	expansionRange  = option.Range{Min: 1, Max: 1e3}
	expansionOption = option.Spec{Name: "expansion", Kind: option.Float, Default: 2.0, Range: expansionRange,
		Doc: expansionDoc}
	contractionOption = option.Spec{Name: "contraction", Kind: option.Float, Default: 0.5, Range: option.Fraction,
		Doc: "The factor by which the step size shrinks after a failed poll."}
	activeOption = option.Spec{Name: "active_distance", Kind: option.Float, Default: 1e-3, Range: option.Positive,
		Doc: "A poll conforms to the constraints within this share of the first step, or within the step size " +
			"if that is less."}
	publishedOption = option.Spec{Name: "published", Kind: option.Bool, Default: false,
		Doc: "Follow the paper's listing and constants, without our additions. For comparisons with the " +
			"published method."}
	backtrackOption = option.Spec{Name: "backtrack", Kind: option.Float, Default: 0.5, Range: option.Fraction,
		Doc: "A line search shrinks its step to at most this share at each trial."}
)

func armijoOption(share float64) option.Spec {
	return option.Spec{Name: "armijo", Kind: option.Float, Default: share, Range: option.Fraction,
		Doc: "The share of the predicted decrease that a line search asks for."}
}

const (
	forcingDoc   = "A poll must lower the value by this times the square of the step size."
	expansionDoc = "The factor by which the step size grows after a successful poll."
)

// orPublished returns a loop that is the paper's under the option published, and else ours.
func orPublished(ours, papers func(*step.Run, eval.Point) string) func(*step.Run, eval.Point) string {
	return func(run *step.Run, start eval.Point) string {
		if run.Options.Bool("published") {
			return papers(run, start)
		}
		return ours(run, start)
	}
}
