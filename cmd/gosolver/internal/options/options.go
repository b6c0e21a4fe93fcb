// Package options reads the library's options from words, and says what is wrong with them.
package options

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

// Find returns the option of that name.
func Find(name string) (gosolver.OptionInfo, error) {
	var names []string
	for _, info := range gosolver.AllOptions() {
		if info.Name == name {
			return info, nil
		}
		names = append(names, info.Name)
	}
	return gosolver.OptionInfo{}, fmt.Errorf("there is no option %.60q%s", name, text.Hint(name, names))
}

// Check refuses an unknown name, or a value that the option takes under no method.
func Check(name string, value any) error {
	info, err := Find(name)
	if err != nil {
		return err
	}
	alone := gosolver.Options{name: value}
	if info.Method != "" {
		alone["method"] = info.Method
	}
	return Plain(alone.Check())
}

// Plain returns an error of the library's without the words that begin all those about input.
func Plain(err error) error {
	if errors.Is(err, gosolver.ErrInput) {
		return errors.New(strings.TrimPrefix(err.Error(), gosolver.ErrInput.Error()+": "))
	}
	return err
}

// Parse splits a command line into options, the given switches, and other words. An option is "--name value" or
// "--name=value", and one that is true or false may stand alone.
func Parse(words []string, switches map[string]*bool) (given gosolver.Options, others []string, err error) {
	given = gosolver.Options{}
	for len(words) > 0 {
		word := words[0]
		words = words[1:]
		if word == "--" {
			return given, append(others, words...), nil
		} else if !strings.HasPrefix(word, "-") {
			others = append(others, word)
			continue
		}
		name, value, joined := strings.Cut(strings.TrimLeft(word, "-"), "=")
		if on := switches[name]; on != nil && !joined {
			*on = true
			continue
		}
		info, err := Find(strings.ReplaceAll(name, "-", "_"))
		if err != nil {
			return nil, nil, err
		}
		switch {
		case joined:
		case info.Kind == "bool" && (len(words) == 0 || !isBool(words[0])):
			value = "true"
		case len(words) == 0 || strings.HasPrefix(words[0], "--"):
			return nil, nil, fmt.Errorf("%s needs a value: %s", word, info.Values)
		default:
			value, words = words[0], words[1:]
		}
		given[info.Name] = typed(value, info.Kind)
		if err := Check(info.Name, given[info.Name]); err != nil {
			return nil, nil, err
		}
	}
	return given, others, nil
}

var yes, no = []string{"true", "yes", "y", "1"}, []string{"false", "no", "n", "0"}

// Bool reads true or false, in any of their usual spellings.
func Bool(word string) (value, ok bool) {
	value = slices.Contains(yes, strings.ToLower(word))
	return value, value || slices.Contains(no, strings.ToLower(word))
}

func isBool(word string) bool {
	_, ok := Bool(word)
	return ok
}

// typed returns a word as a value of the kind, or as it is if it is none.
func typed(word, kind string) any {
	if value, ok := Bool(word); ok && kind == "bool" {
		return value
	} else if kind == "text" {
		return word
	} else if whole, err := strconv.Atoi(word); err == nil {
		return whole
	}
	var numbers []float64
	for part := range strings.SplitSeq(strings.Trim(word, "[]"), ",") {
		x, ok := text.Number(part)
		if !ok {
			return word
		}
		numbers = append(numbers, x)
	}
	if len(numbers) == 1 {
		return numbers[0]
	}
	return numbers
}

// Number returns an option that is a number, or else the library's default, or else 0.
func Number(all gosolver.Options, name string) float64 {
	value := all[name]
	if value == nil {
		info, _ := Find(name)
		value = info.Default
	}
	switch x := value.(type) {
	case int:
		return float64(x)
	case int64:
		return float64(x)
	case float64:
		return x
	}
	return 0
}
