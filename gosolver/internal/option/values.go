package option

import (
	"fmt"
	"maps"
	"slices"
)

// Values holds checked options by name, defaults included. The getters return zero for an option without a value.
type Values map[string]any

// Resolve checks the given options against specs and adds the defaults. A nil value asks for the default.
// Errors say that the options belong to owner.
func Resolve(specs []Spec, given map[string]any, owner string) (Values, error) {
	values := Values{}
	for _, spec := range specs {
		if spec.Default != nil {
			values[spec.Name] = spec.Default
		}
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		k := slices.IndexFunc(specs, func(s Spec) bool { return s.Name == name })
		if k < 0 {
			return nil, fmt.Errorf("%s has no option %.60q", owner, name)
		}
		if given[name] == nil {
			continue
		}
		var err error
		if values[name], err = specs[k].Parse(given[name]); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func get[T any](v Values, name string, fallback T) T {
	if value, ok := v[name].(T); ok {
		return value
	}
	return fallback
}

// Has reports whether the option has a value, given or by default.
func (v Values) Has(name string) bool { return v[name] != nil }

// Int returns an option of kind Int.
func (v Values) Int(name string) int { return get(v, name, 0) }

// IntOr returns an option of kind Int, or fallback if it has no value.
func (v Values) IntOr(name string, fallback int) int { return get(v, name, fallback) }

// Float returns an option of kind Float.
func (v Values) Float(name string) float64 { return get(v, name, 0.0) }

// FloatOr returns an option of kind Float, or fallback if it has no number.
func (v Values) FloatOr(name string, fallback float64) float64 { return get(v, name, fallback) }

// Floats returns an option of kind Floats.
func (v Values) Floats(name string) []float64 { return get(v, name, []float64(nil)) }

// Bool returns an option of kind Bool.
func (v Values) Bool(name string) bool { return get(v, name, false) }

// Text returns an option of kind Text, or the word given in place of a number.
func (v Values) Text(name string) string { return get(v, name, "") }
