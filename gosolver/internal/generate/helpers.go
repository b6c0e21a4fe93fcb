package main

import (
	"fmt"
	"slices"
	"strings"
	"text/template"

	"gosolver/gosolver/internal/method"
	"gosolver/gosolver/internal/option"
)

// helpers are the functions that the templates call.
var helpers = template.FuncMap{
	"constant":   func(name string) string { return strings.ToUpper(strings.ReplaceAll(name, "-", "_")) },
	"cell":       strings.NewReplacer("|", `\|`, "*", `\*`).Replace,
	"describe":   describe,
	"fallback":   fallback,
	"pythonType": pythonType,
	"takes":      takes,
	"wrap":       wrap,
}

// allOptions returns each name once. Where methods share a name, its choices are those of them all.
func allOptions() []option.Spec {
	all := method.Shared()
	for _, m := range method.All {
		for _, spec := range m.Options {
			k := slices.IndexFunc(all, func(s option.Spec) bool { return s.Name == spec.Name })
			if k < 0 {
				all = append(all, spec)
				continue
			}
			choices := slices.Concat(all[k].Choices, spec.Choices)
			slices.Sort(choices)
			all[k].Choices = slices.Compact(choices)
		}
	}
	return all
}

// fallback returns an option's default as it is written, or "" if it has none.
func fallback(s option.Spec) string {
	if s.Default == nil {
		return ""
	}
	return fmt.Sprintf("%#v", s.Default)
}

// describe returns an option's line in help().
func describe(s option.Spec) string {
	text := fmt.Sprintf("%s: %s Takes %s", s.Name, s.Doc, s.Rule())
	if s.Default != nil {
		text += "; by default " + fallback(s)
	}
	return text + "."
}

func pythonType(s option.Spec) string {
	// These two take more in Python than in the core.
	if wider, ok := map[string]string{"workers": "Workers", "checkpoint": "str | PathLike[str]"}[s.Name]; ok {
		return wider
	}
	base := map[option.Kind]string{
		option.Int: "int", option.Float: "float", option.Floats: "ArrayLike", option.Bool: "bool", option.Text: "str",
	}[s.Kind]
	if s.Choices == nil {
		return base
	}
	words := `Literal["` + strings.Join(s.Choices, `", "`) + `"]`
	if s.Kind == option.Text {
		return words
	}
	return base + " | " + words
}

// takes lists the kinds of constraint that a method keeps.
func takes(c method.Constraints) string {
	var kinds []string
	for i, taken := range []bool{c.Bounds, c.Linear, c.Convex, c.Nonlinear} {
		if taken {
			kinds = append(kinds, []string{"bounds", "linear", "convex sets", "nonlinear"}[i])
		}
	}
	if kinds == nil {
		return "none"
	}
	return strings.Join(kinds, ", ")
}

// wrap breaks text into lines that fit a terminal, with a hanging indent.
func wrap(text string) string {
	const width, indent = 100, "    "
	var lines []string
	line := ""
	for _, word := range strings.Fields(text) {
		switch {
		case line == "":
			line = word
		case len(line)+1+len(word) > width:
			lines, line = append(lines, line), indent+word
		default:
			line += " " + word
		}
	}
	return strings.Join(append(lines, line), "\n")
}
