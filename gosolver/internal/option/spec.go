// Package option declares options and checks the values given for them.
package option

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
)

// Kind is the type of an option's value.
type Kind string

const (
	Int    Kind = "int"
	Float  Kind = "float"
	Floats Kind = "floats" // one number, or one for each variable
	Bool   Kind = "bool"
	Text   Kind = "text"
)

// Range is an interval of numbers. An end is excluded if it is open.
type Range struct {
	Min, Max         float64
	OpenMin, OpenMax bool
}

// Common ranges.
var (
	Any         = Range{Min: math.Inf(-1), Max: math.Inf(1)}
	Positive    = Above(0)
	NonNegative = Range{Min: 0, Max: math.Inf(1), OpenMax: true}
	Fraction    = Range{Min: 0, Max: 1, OpenMin: true, OpenMax: true}
)

// AtLeast returns the range from low up, infinity included.
func AtLeast(low float64) Range { return Range{Min: low, Max: math.Inf(1)} }

// Above returns the finite numbers above low.
func Above(low float64) Range { return Range{low, math.Inf(1), true, true} }

func (r Range) contains(v float64) bool {
	return (v > r.Min || v == r.Min && !r.OpenMin) && (v < r.Max || v == r.Max && !r.OpenMax)
}

// Spec declares an option.
type Spec struct {
	Name    string
	Kind    Kind
	Default any      // an int, float64, bool or string; nil if Doc says what happens without a value
	Range   Range    // for numbers
	Choices []string // the only values of a Text, or the words that a number may be replaced by
	Doc     string
}

// Rule says in words which values are allowed.
func (s Spec) Rule() string {
	var forms []string
	switch s.Kind {
	case Bool:
		return "true or false"
	case Text:
		if s.Choices == nil {
			return "a string"
		}
	case Int:
		forms = []string{"an integer" + s.Range.words()}
	case Float:
		forms = []string{"a number" + s.Range.words()}
	case Floats:
		forms = []string{"a number" + s.Range.words(), "one such for each variable"}
	}
	for _, choice := range s.Choices {
		forms = append(forms, fmt.Sprintf("%q", choice))
	}
	return strings.Join(forms, " or ")
}

func (r Range) words() string {
	var ends []string
	if !math.IsInf(r.Min, 0) {
		ends = append(ends, fmt.Sprintf(" %s %g", map[bool]string{true: ">", false: ">="}[r.OpenMin], r.Min))
	}
	if !math.IsInf(r.Max, 0) {
		ends = append(ends, fmt.Sprintf(" %s %g", map[bool]string{true: "<", false: "<="}[r.OpenMax], r.Max))
	}
	return strings.Join(ends, " and")
}

// Parse returns value as an int, float64, []float64, bool or string, or an error that gives the rule.
func (s Spec) Parse(value any) (any, error) {
	if parsed, ok := s.parse(reflect.ValueOf(value)); ok {
		return parsed, nil
	}
	if text, ok := value.(string); ok {
		value = fmt.Sprintf("%.60q", text)
	}
	return nil, fmt.Errorf("option %s is %.80s, but must be %s", s.Name, fmt.Sprint(value), s.Rule())
}

func (s Spec) parse(v reflect.Value) (any, bool) {
	switch {
	case v.Kind() == reflect.String:
		return v.String(), s.Kind == Text && s.Choices == nil || slices.Contains(s.Choices, v.String())
	case v.Kind() == reflect.Bool:
		return v.Bool(), s.Kind == Bool
	case v.Kind() == reflect.Slice && s.Kind == Floats:
		numbers := make([]float64, v.Len())
		for i := range numbers {
			if numbers[i] = number(v.Index(i)); !s.Range.contains(numbers[i]) {
				return nil, false
			}
		}
		return numbers, len(numbers) > 0
	}
	x := number(v)
	switch {
	case s.Kind == Bool:
		return x == 1, x == 0 || x == 1
	case s.Kind == Text || !s.Range.contains(x):
		return nil, false
	case s.Kind == Floats:
		return []float64{x}, true
	case s.Kind == Float:
		return x, true
	case v.CanInt():
		return int(v.Int()), true
	case x >= math.MaxInt:
		return math.MaxInt, true
	}
	return int(x), x == math.Trunc(x)
}

// number returns NaN, which no range contains, for what is not a number.
func number(v reflect.Value) float64 {
	if v.Kind() == reflect.Interface { // an element of a list decoded from JSON
		v = v.Elem()
	}
	if v.CanInt() || v.CanUint() || v.CanFloat() {
		return v.Convert(reflect.TypeFor[float64]()).Float()
	}
	return math.NaN()
}
