package text

import (
	"fmt"
	"os"
	"path/filepath"
)

// Beside returns where a path leads that a file in the folder home names.
func Beside(home, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(home, path)
}

// Missing returns the error for a file that does not exist, with any file beside it that has nearly its name.
func Missing(path string) error {
	entries, _ := os.ReadDir(filepath.Dir(path)) // without the folder there is no hint
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return fmt.Errorf("%s does not exist%s", path, Hint(filepath.Base(path), names))
}
