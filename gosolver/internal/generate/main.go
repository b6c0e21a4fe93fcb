// Command generate derives the C constants, the typed Python options and the reference page from the declarations of
// the methods, options and reasons. With -check it writes nothing, and fails if a file is stale.
package main

//go:generate go run .

import (
	"bytes"
	"embed"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"text/template"

	"gosolver/gosolver"
	"gosolver/gosolver/internal/method"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/stop"
)

//go:embed all:*.tmpl
var templates embed.FS

// outputs are relative to the root of the repository. Each has the template of its base name.
var outputs = []string{"capi/gosolver_constants.h", "python/gosolver/_declared.py", "docs/options.md"}

func main() {
	root := flag.String("root", "../../..", "the root of the repository")
	check := flag.Bool("check", false, "fail if a file is stale, and write nothing")
	flag.Parse()
	log.SetFlags(0)
	for _, output := range outputs {
		if err := generate(filepath.Join(*root, output), *check); err != nil {
			log.Fatal(err)
		}
	}
}

func generate(path string, check bool) error {
	name := filepath.Base(path) + ".tmpl"
	page, err := template.New(name).Funcs(helpers).ParseFS(templates, name)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	err = page.Execute(&text, map[string]any{
		"Methods": method.All, "Shared": method.Shared(), "Options": allOptions(), "Reasons": stop.Reasons,
		"Infinity": region.Infinity, "Budget": method.BudgetPerVariable,
		"Limits": map[string]int{
			"MAX_VARIABLES": gosolver.MaxVariables, "MAX_ROWS": gosolver.MaxRows,
			"MAX_MIXED_VARIABLES": gosolver.MaxMixedVariables, "MAX_CHOICES": gosolver.MaxChoices,
			"MAX_COEFFICIENTS": gosolver.MaxCoefficients,
		},
	})
	if err != nil {
		return err
	}
	if !check {
		return os.WriteFile(path, text.Bytes(), 0o644)
	}
	if stored, err := os.ReadFile(path); err != nil || !bytes.Equal(stored, text.Bytes()) {
		return fmt.Errorf("%s is stale: run go generate on the module", path)
	}
	return nil
}
