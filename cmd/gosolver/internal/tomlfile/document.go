package tomlfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"gosolver/cmd/gosolver/internal/text"
)

// document is a TOML file that knows where its keys stand. It keeps the first error that reading them meets.
type document struct {
	name    string
	breaks  []int          // the offset of each line's end
	offsets map[string]int // of each key, by its path
	err     error
}

// node is a value of a document, or the lack of one.
type node struct {
	doc   *document
	path  []string
	value any
}

// parse returns the document's top table.
func parse(name, content string) (node, error) {
	var top map[string]any
	if err := toml.Unmarshal([]byte(content), &top); err != nil {
		return node{}, syntaxError(name, content, err)
	}
	d := &document{name: name, offsets: map[string]int{}}
	for i := range len(content) {
		if content[i] == '\n' {
			d.breaks = append(d.breaks, i)
		}
	}
	var parser unstable.Parser
	var table []string
	for parser.Reset([]byte(content)); parser.NextExpression(); {
		if e := parser.Expression(); e.Kind == unstable.KeyValue {
			d.locate(table, e)
		} else {
			table = d.locate(nil, e)
		}
	}
	return node{d, nil, top}, nil
}

func syntaxError(name, content string, err error) error {
	message := strings.TrimPrefix(err.Error(), "toml: ")
	var decoding *toml.DecodeError
	if !errors.As(err, &decoding) {
		return fmt.Errorf("%s: %s", name, message)
	}
	number, _ := decoding.Position()
	lines := strings.Split(content, "\n")
	line := lines[min(max(number, 1), len(lines))-1]
	if strings.Contains(line, `\`) && strings.Contains(line, `"`) {
		message += "; text with backslashes goes in 'single quotes'"
	} else if strings.ContainsAny(line, "“”‘’\u00a0") {
		message += "; the line has curly quotes or a no-break space, as a word processor writes them"
	}
	return fmt.Errorf("%s:%d: %s\n  | %.200s", name, number, message, line)
}

// locate notes the keys of an expression within a table, and returns the expression's path.
func (d *document) locate(path []string, e *unstable.Node) []string {
	for keys := e.Key(); keys.Next(); {
		path = append(slices.Clip(path), string(keys.Node().Data))
		if _, seen := d.offsets[pathKey(path)]; !seen {
			d.offsets[pathKey(path)] = int(keys.Node().Raw.Offset)
		}
	}
	if e.Kind == unstable.KeyValue && e.Value().Kind == unstable.InlineTable {
		for children := e.Value().Children(); children.Next(); {
			if children.Node().Kind == unstable.KeyValue {
				d.locate(path, children.Node())
			}
		}
	}
	return path
}

func pathKey(path []string) string { return strings.Join(path, "\x00") }

// fail notes an error at the node's line, or if it is absent at that of the table that lacks it.
func (n node) fail(format string, values ...any) {
	place := n.doc.name
	for path := n.path; len(path) > 0; path = path[:len(path)-1] {
		if offset, found := n.doc.offsets[pathKey(path)]; found {
			place += fmt.Sprintf(":%d", sort.SearchInts(n.doc.breaks, offset)+1)
			break
		}
	}
	if n.path != nil {
		place += ": " + strings.Join(n.path, ".")
	}
	n.doc.err = cmp.Or(n.doc.err, fmt.Errorf("%s: %s", place, fmt.Sprintf(format, values...)))
}

// check notes err, if there is one.
func (n node) check(err error) {
	if err != nil {
		n.fail("%v", err)
	}
}

func (n node) present() bool { return n.value != nil }

func (n node) key() string { return n.path[len(n.path)-1] }

func (n node) at(key string) node {
	table, _ := n.value.(map[string]any)
	return node{n.doc, append(slices.Clip(n.path), key), table[key]}
}

// entries returns those of a table, in the order of the file.
func (n node) entries() (entries []node) {
	for key := range maps.Keys(as[map[string]any](n, "a table")) {
		entries = append(entries, n.at(key))
	}
	slices.SortFunc(entries, func(a, b node) int { return n.doc.offsets[pathKey(a.path)] - n.doc.offsets[pathKey(b.path)] })
	return entries
}

// synonyms are what other tools call our keys.
var synonyms = map[string]string{
	"min": "low", "lower": "low", "lb": "low", "max": "high", "upper": "high", "ub": "high", "initial": "start",
	"x0": "start", "value": "start", "choices": "values", "regex": "pattern", "parameters": "variables",
}

// allow refuses all keys of a table but the given ones.
func (n node) allow(keys ...string) {
	for _, entry := range n.entries() {
		if slices.Contains(keys, entry.key()) {
			continue
		}
		hint := cmp.Or(text.Hint(entry.key(), keys), text.Hint(synonyms[entry.key()], keys))
		if key := entry.key(); n.path != nil && (key == "command" || key == "templates" || key == "copy") {
			hint = "; it must stand above the first [table]"
		}
		entry.fail("unknown key%s", cmp.Or(hint, "; the keys here are "+strings.Join(keys, ", ")))
	}
}

// as returns the node's value, or the zero value if it is absent or of another type.
func as[T any](n node, kind string) T {
	value, ok := n.value.(T)
	if !ok && n.present() {
		shown := fmt.Sprint(n.value)
		if s, isText := n.value.(string); isText {
			shown = fmt.Sprintf("the text %q", s)
		}
		n.fail("must be %s, not %.60s", kind, shown)
	}
	return value
}

func (n node) text() string { return as[string](n, "text in quotes") }

func (n node) flag() bool { return as[bool](n, "true or false") }

func (n node) number(fallback float64) float64 {
	if whole, ok := n.value.(int64); ok {
		return float64(whole)
	} else if !n.present() {
		return fallback
	}
	x := as[float64](n, "a number")
	if math.IsNaN(x) {
		n.fail("must be a number, not nan")
	}
	return x
}

func (n node) list(kind string) (items []node) {
	for _, value := range as[[]any](n, kind) {
		items = append(items, node{n.doc, n.path, value})
	}
	return items
}
