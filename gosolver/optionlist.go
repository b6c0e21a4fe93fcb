package gosolver

import (
	"gosolver/gosolver/internal/method"
	"gosolver/gosolver/internal/option"
)

// OptionInfo describes an option, for programs that take options from their own users.
type OptionInfo struct {
	Name    string // as in Options
	Method  string // the method that takes it, or "" if all do
	Kind    string // "int", "float", "floats" (one number, or one for each variable), "bool" or "text"
	Default any    // nil if Doc says what happens without a value
	Values  string // which are allowed, in words
	Doc     string // what it means
}

// AllOptions lists the options that all methods take, and then those of each method.
func AllOptions() (all []OptionInfo) {
	add := func(owner string, specs []option.Spec) {
		for _, s := range specs {
			all = append(all, OptionInfo{s.Name, owner, string(s.Kind), s.Default, s.Rule(), s.Doc})
		}
	}
	add("", method.Shared())
	for _, m := range method.All {
		add(m.Name, m.Options)
	}
	return all
}

// Check refuses an unknown name or a value out of range, as a run would.
func (o Options) Check() error {
	_, _, err := o.resolve()
	return err
}
