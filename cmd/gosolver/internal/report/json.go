// Package report shows a run: live, and afterwards as a summary, as JSON or as CSV.
package report

import (
	"encoding/json"
	"io"
	"math"
	"strings"

	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

// number is a float that JSON can hold: as in a checkpoint, one that is not finite is "nan", "inf" or "-inf".
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if x := float64(n); math.IsNaN(x) || math.IsInf(x, 0) {
		return json.Marshal(word(x))
	}
	return json.Marshal(float64(n))
}

// word returns x with all its digits.
func word(x float64) string { return strings.ToLower(strings.TrimPrefix(text.Format(x), "+")) }

func numbers(values []float64) []number {
	list := make([]number, len(values))
	for i, x := range values {
		list[i] = number(x)
	}
	return list
}

func matrix(rows [][]float64) [][]number {
	list := make([][]number, len(rows))
	for i, row := range rows {
		list[i] = numbers(row)
	}
	return list
}

type object = map[string]any

// JSON writes a result as one object, under the names that Python has for its fields.
func JSON(out io.Writer, r gosolver.Result) error {
	o := point(r, gosolver.Minimum{X: r.X, Fun: r.Fun})
	o["c"], o["maxcv"], o["method"] = numbers(r.C), number(r.MaxCV), r.Method
	o["success"], o["status"], o["reason"], o["message"] = r.Success, r.Reason.Status(), r.Reason.String(), r.Message
	o["nfev"], o["nit"], o["nfail"], o["nreplayed"] = r.NFev, r.NIt, r.NFail, r.NReplayed
	o["landscape"], o["noise"], o["estimated"], o["projected"] = r.Landscape, number(r.Noise), r.Estimated, r.Projected
	o["user_time"], o["solver_time"], o["first_error"] = r.UserTime.Seconds(), r.SolverTime.Seconds(), ""
	if r.FirstError != nil {
		o["first_error"] = r.FirstError.Error()
	}
	if r.Method == "global" {
		minima := make([]object, len(r.Minima))
		for i, m := range r.Minima {
			minima[i] = point(r, m)
			minima[i]["refined"] = m.Refined
		}
		o["minima"] = minima
	}
	if fit := r.Fit(); fit != nil {
		o["cost"], o["fun"], o["loss"] = number(r.Fun), numbers(fit.Residuals), r.Loss
		o["jac"], o["grad"], o["optimality"] = matrix(fit.Jacobian), numbers(fit.Gradient), number(fit.Optimality)
		o["covariance"], o["unscaled_covariance"] = matrix(fit.Covariance), matrix(fit.Unscaled)
		o["stderr"], o["undetermined"], o["active_mask"] = numbers(fit.StdErr), fit.Undetermined, fit.Active
		o["chi_square"], o["dof"], o["names"] = number(fit.ChiSquare), fit.Freedom, names(r)
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(o)
}

func point(r gosolver.Result, m gosolver.Minimum) object {
	o := object{"x": numbers(m.X), "fun": number(m.Fun)}
	params := r.ParamsOf(m)
	for name, value := range params {
		switch v := value.(type) {
		case float64:
			params[name] = number(v)
		case gosolver.Choice:
			if params[name] = v.Label; v.Value != nil {
				params[name] = v.Value
			}
		}
	}
	if params != nil {
		o["params"] = params
	}
	return o
}
