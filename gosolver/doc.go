// Package gosolver minimizes a function that can only be evaluated: a simulation, a calibration, an experiment.
// The function may be slow, kinked, noisy or liable to fail. It is never called outside its bounds, linear constraints
// and convex sets.
//
// Describe a [Problem] and call [Minimize], or drive a [Session] when the evaluations happen elsewhere.
// Runs share no state, so they may nest and run concurrently, and the same seed gives the same points.
package gosolver
