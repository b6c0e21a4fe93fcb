package report

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"gosolver/gosolver"
)

func TestNoCellIsAFormula(t *testing.T) {
	for cell, want := range map[string]string{
		"=1+1": "'=1+1", " @a": " '@a", "a;-b": "a;'-b", "-inf": "'-inf", "-1.5e+20": "-1.5e+20",
		"a-b": "a-b", "-1+1": "'-1+1",
	} {
		if got := inert(cell); got != want {
			t.Errorf("%q gives %q", cell, got)
		}
	}
}

func TestJSONHoldsWhatIsNotFinite(t *testing.T) {
	var out strings.Builder
	choice := gosolver.Variable{Name: "pipe", Choices: []gosolver.Choice{{Label: "15", Value: json.RawMessage("15")}}}
	err := JSON(&out, gosolver.Result{
		X: []float64{0}, Fun: math.NaN(), MaxCV: math.Inf(1), Variables: []gosolver.Variable{choice},
	})
	for _, want := range []string{`"fun":"nan"`, `"maxcv":"inf"`, `"params":{"pipe":15}`} {
		if err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("%s lacks %s: %v", &out, want, err)
		}
	}
}
