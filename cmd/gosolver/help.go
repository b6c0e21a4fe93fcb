package main

import (
	"cmp"
	_ "embed"
	"fmt"
	"io"
	"strings"

	"gosolver/gosolver"
)

//go:embed help.txt
var help string

// ownMeaning describes the options that mean something else for a program than for a function.
var ownMeaning = map[string]string{
	"on_error": "With skip, a failure of the very first evaluation is not taken for a wrong setup.",
	"disp":     "Show progress on stderr, as is the default.",
}

func writeHelp(out io.Writer) {
	const indent, width = 20, 100
	fmt.Fprint(out, help)
	for _, info := range gosolver.AllOptions() {
		if info.Method != "" {
			continue
		}
		line := fmt.Sprintf("  %-*s", indent-2, "--"+info.Name)
		for word := range strings.FieldsSeq(cmp.Or(ownMeaning[info.Name], info.Doc) + " (" + info.Values + ")") {
			if len(line)+len(word) >= width {
				fmt.Fprintln(out, line)
				line = strings.Repeat(" ", indent)
			}
			line += " " + word
		}
		fmt.Fprintln(out, line)
	}
}
