package gosolver

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"gosolver/gosolver/internal/method"
	"gosolver/gosolver/internal/option"
)

// Options sets options by the names that they have in C and Python too, as in
//
//	Options{"method": "full-low", "maxfev": 500, "initial_step": []float64{1, 0.01}}
//
// None is needed. An unknown name or a value out of range is refused before the first evaluation. maxtime and
// eval_timeout take seconds or a time.Duration. docs/options.md lists them all.
type Options map[string]any

// resolve returns the method that the options name, and their checked values.
func (o Options) resolve() (method.Method, option.Values, error) {
	given := map[string]any{}
	for name, value := range o {
		if text, ok := value.(string); ok && name == "method" {
			value = strings.ToLower(text)
		}
		if duration, ok := value.(time.Duration); ok && (name == "maxtime" || name == "eval_timeout") {
			value = duration.Seconds()
		}
		given[name] = value
	}
	m := method.All[0]
	if k := slices.IndexFunc(method.All, func(m method.Method) bool { return given["method"] == m.Name }); k >= 0 {
		m = method.All[k]
	} else if given["method"] != nil {
		given = map[string]any{"method": given["method"]} // so that the error is about the method, not its options
	}
	values, err := option.Resolve(slices.Concat(method.Shared(), m.Options), given, fmt.Sprintf("method %q", m.Name))
	if err != nil {
		return m, nil, invalid("%v", err)
	}
	return m, values, nil
}
