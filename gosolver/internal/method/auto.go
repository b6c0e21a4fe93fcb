package method

import "gosolver/gosolver/internal/auto"

var byDefault = Method{
	Name:  "auto",
	Doc:   "Finds out whether the function is smooth, kinked or noisy, and takes the steps that suit it.",
	Takes: Constraints{Bounds: true, Linear: true, Convex: true, Nonlinear: true, Discrete: true},
	solve: auto.Solve, adapts: true, Asynchronous: true,
}
