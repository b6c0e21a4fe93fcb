package tomlfile

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"gosolver/cmd/gosolver/internal/process"
	"gosolver/cmd/gosolver/internal/template"
	"gosolver/cmd/gosolver/internal/text"
)

// inputs is what the program gets: its words and its files.
type inputs struct {
	home    string // the folder of the problem's file
	command []template.Template
	written []inputFile
	copied  []string
	own     []string // the files of an evaluation's folder; none if it runs at home
}

type inputFile struct {
	target  string
	content template.Template
	mode    fs.FileMode
}

func readInputs(top node, home string, all variables, outputs []string) *inputs {
	in, names := &inputs{home: home, own: outputs}, all.names()
	for _, entry := range top.at("templates").entries() {
		in.readTemplate(entry, names)
	}
	for _, item := range top.at("copy").list("a list of files") {
		path := local(item, item.text())
		if _, err := os.Stat(text.Beside(home, path)); err != nil {
			item.check(text.Missing(text.Beside(home, path)))
		}
		in.copied, in.own = append(in.copied, path), append(in.own, path)
	}
	command := top.at("command")
	for k, item := range command.list(`a list of words, such as ["./model", "{width}"]`) {
		if k == 0 && isLine(item.text(), home) {
			command.fail(`no shell splits %q: give each word its own quotes, as in ["./model", "{width}"]`, item.text())
		}
		in.command = append(in.command, template.Parse(item.text(), names))
	}
	if in.command == nil {
		command.fail(`is missing; begin the file with a line such as command = ["./model", "{width}"]`)
	} else if program := in.command[0]; program.Uses == nil && !in.owns(program.Fill(nil)) {
		path, err := process.Find(program.Fill(nil), home)
		command.check(err)
		in.command[0] = template.Parse(path, nil)
	}
	return in
}

// isLine reports whether a word is no program, but one with its arguments.
func isLine(word, home string) bool {
	program, _, spaced := strings.Cut(word, " ")
	_, whole := process.Find(word, home)
	_, first := process.Find(program, home)
	return spaced && whole != nil && first == nil
}

func (in *inputs) readTemplate(entry node, names []string) {
	if _, dotted := entry.value.(map[string]any); dotted {
		entry.fail(`a name with a dot needs quotes, as in "input.txt" = "input.template"`)
	}
	target, source := local(entry, entry.key()), text.Beside(in.home, entry.text())
	content, err := text.ReadBytes(source)
	entry.check(err)
	mode := fs.FileMode(0o600)
	if info, err := os.Stat(source); err == nil {
		mode |= info.Mode().Perm()
	}
	lines := string(content)
	if runtime.GOOS == "windows" {
		lines = strings.ReplaceAll(lines, "\n", "\r\n")
	}
	in.written, in.own = append(in.written, inputFile{target, template.Parse(lines, names), mode}), append(in.own, target)
}

func (in *inputs) templates() []template.Template {
	all := slices.Clone(in.command)
	for _, file := range in.written {
		all = append(all, file.content)
	}
	return all
}

// owns reports whether a word names a file of the evaluation's folder, or a folder that holds one.
func (in *inputs) owns(word string) bool {
	const slash = string(filepath.Separator)
	return slices.ContainsFunc(in.own, func(path string) bool {
		return strings.HasPrefix(path+slash, filepath.Clean(word)+slash)
	})
}

// words returns the command for an evaluation in folder.
func (in *inputs) words(values []string, folder string) (words []string, err error) {
	for k, t := range in.command {
		word := t.Fill(values)
		switch {
		case k == 0 && in.owns(word):
			word = filepath.Join(folder, word)
		case k == 0 && t.Uses != nil:
			word, err = process.Find(word, in.home)
		case folder != in.home && !in.owns(word) && in.atHome(word, t.Uses != nil):
			word = filepath.Join(in.home, word)
		}
		words = append(words, word)
	}
	return words, err
}

// atHome reports whether a word names a file beside the problem's. A folder, or a word with a value in it, must also
// look like a path, since "run" or "steel" may match by chance.
func (in *inputs) atHome(word string, filled bool) bool {
	if filepath.IsAbs(word) || filepath.Clean(word) == "." {
		return false
	}
	info, err := os.Stat(filepath.Join(in.home, word))
	if err != nil {
		return false
	}
	_, isNumber := text.Number(word)
	return strings.ContainsAny(word, `/\`) || !info.IsDir() && (!filled || filepath.Ext(word) != "" && !isNumber)
}

// write fills an evaluation's folder.
func (in *inputs) write(values []string, folder string) error {
	for _, path := range in.copied {
		if err := copyAll(filepath.Join(folder, path), filepath.Join(in.home, path)); err != nil {
			return err
		}
	}
	for _, path := range in.own {
		if err := os.MkdirAll(filepath.Dir(filepath.Join(folder, path)), 0o700); err != nil {
			return err
		}
	}
	for _, file := range in.written {
		content := []byte(file.content.Fill(values))
		if err := os.WriteFile(filepath.Join(folder, file.target), content, file.mode); err != nil {
			return err
		}
	}
	return nil
}

// copyAll copies a file or a folder.
func copyAll(target, source string) error {
	from, err := os.Open(source)
	if err != nil {
		return err
	}
	defer from.Close()
	info, err := from.Stat()
	if err != nil {
		return err
	} else if info.IsDir() {
		return os.CopyFS(target, os.DirFS(source))
	} else if err := os.MkdirAll(filepath.Dir(target), 0o700); err != nil {
		return err
	}
	to, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, info.Mode().Perm()|0o600)
	if err != nil {
		return err
	}
	if _, err := io.Copy(to, from); err != nil {
		to.Close()
		return err
	}
	return to.Close()
}
