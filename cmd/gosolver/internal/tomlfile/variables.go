package tomlfile

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"gosolver/cmd/gosolver/internal/options"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

type variables []gosolver.Variable

// readVariables declares the variables in p.
func readVariables(table node, p *gosolver.Problem) variables {
	entries := table.entries()
	if len(entries) == 0 || len(entries) > gosolver.MaxVariables {
		table.fail("there must be between 1 and %d, such as width = { low = 0, high = 5 }", gosolver.MaxVariables)
		return nil
	}
	for _, entry := range entries {
		v, start, low, high := readVariable(entry)
		p.Variables, p.X0 = append(p.Variables, v), append(p.X0, start)
		p.Lower, p.Upper = append(p.Lower, low), append(p.Upper, high)
		alone := gosolver.Problem{
			Variables: []gosolver.Variable{v}, X0: []float64{start}, Lower: []float64{low}, Upper: []float64{high},
		}
		_, err := alone.Start()
		entry.check(options.Plain(err))
	}
	return p.Variables
}

func readVariable(n node) (v gosolver.Variable, start, low, high float64) {
	v.Name, low, high = n.key(), math.Inf(-1), math.Inf(1)
	if v.Name == "" || strings.ContainsAny(v.Name, "{}\n") {
		n.fail("a name must not be empty, or hold braces")
	}
	if _, isTable := n.value.(map[string]any); !isTable {
		return v, n.number(0), low, high
	}
	n.allow("start", "low", "high", "log", "step", "integer", "values", "ordered")
	v.Integer, v.Log, v.Ordered = n.at("integer").flag(), n.at("log").flag(), n.at("ordered").flag()
	if v.Step = n.at("step").number(0); n.at("step").present() && v.Step <= 0 {
		n.at("step").fail("must be positive")
	}
	if !n.at("values").present() {
		if v.Log {
			low = 0
		}
		return v, n.at("start").number(math.NaN()), n.at("low").number(low), n.at("high").number(high)
	}
	if n.at("low").present() || n.at("high").present() {
		n.fail("has values, so it takes neither low nor high")
	}
	v.Choices, start = readChoices(n.at("values"), n.at("start"))
	return v, start, low, high
}

// readChoices returns the listed values, and the index of the start or NaN.
func readChoices(values, start node) (choices []gosolver.Choice, index float64) {
	choices, listed := []gosolver.Choice{}, map[string]bool{}
	for _, item := range values.list("a list") {
		c := choice(item)
		if listed[string(c.Value)] {
			values.fail("%s is listed twice", c.Value)
		}
		choices, listed[string(c.Value)] = append(choices, c), true
	}
	if !start.present() {
		return choices, math.NaN()
	}
	wanted := choice(start).Value
	k := slices.IndexFunc(choices, func(c gosolver.Choice) bool { return slices.Equal(c.Value, wanted) })
	if k < 0 {
		start.fail("%s is not among the values", wanted)
	}
	return choices, float64(k)
}

// choice returns a value with the label that the program gets.
func choice(n node) gosolver.Choice {
	label := fmt.Sprint(n.value)
	switch value := n.value.(type) {
	case float64:
		label = text.FormatReal(value)
	case string, int64, bool:
	default:
		n.fail("a value must be text, a number, true or false")
	}
	encoded, err := json.Marshal(n.value)
	if err != nil {
		n.fail("a value must be finite")
	}
	return gosolver.Choice{Label: label, Value: encoded}
}

func (all variables) names() (names []string) {
	for _, v := range all {
		names = append(names, v.Name)
	}
	return names
}

// words returns a point as the program gets it.
func (all variables) words(x []float64) []string {
	words := make([]string, len(x))
	for i, v := range all {
		switch {
		case v.Choices != nil:
			words[i] = v.Choices[int(x[i])].Label
		case v.Integer || v.Step > 0 && v.Step == math.Trunc(v.Step):
			words[i] = text.Format(x[i])
		default:
			words[i] = text.FormatReal(x[i])
		}
	}
	return words
}
