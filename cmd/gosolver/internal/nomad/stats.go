package nomad

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/text"
)

// stats is the layout of a line of DISPLAY_STATS or STATS_FILE. A word that names no figure stands for itself.
type stats []string

// moment is an evaluation, with the counts at its end.
type moment struct {
	x            []float64
	outcome      job.Outcome
	counted, all int
	elapsed      time.Duration
}

// statsWord matches a figure's name, after a format as in %.2eOBJ.
var statsWord = regexp.MustCompile(`^(?:(%-?\d{0,2}(?:\.\d{0,2})?)([eEfgGdi]))?(\w+)$`)

func (s stats) line(m moment) string {
	words := make([]string, len(s))
	for k, word := range s {
		words[k] = word
		if parts := statsWord.FindStringSubmatch(word); parts != nil {
			if figures := m.figures(strings.ToUpper(parts[3])); figures != nil {
				words[k] = formatted(figures, parts[1], parts[2])
			}
		}
	}
	return strings.Join(words, " ") + "\n"
}

func (m moment) figures(name string) []string {
	var x float64
	switch name {
	case "SOL":
		return strings.Fields(text.Join(m.x))
	case "BBO":
		return m.outcome.Outputs
	case "OBJ":
		x = m.outcome.Fun
	case "BBE":
		x = float64(m.counted)
	case "EVAL", "SIM_BBE", "BLK_EVA":
		x = float64(m.all)
	case "TIME":
		x = math.Floor(m.elapsed.Seconds())
	case "CONS_H":
		for _, c := range m.outcome.C {
			x += max(c, 0) * max(c, 0)
		}
	case "MESH_INDEX", "MESH_SIZE", "POLL_SIZE", "FRAME_SIZE", "DELTA_M", "DELTA_P", "DELTA_F", "H_MAX":
		return []string{"-"} // there is neither mesh nor barrier
	default:
		return nil
	}
	return []string{text.Format(x)}
}

func formatted(figures []string, format, verb string) string {
	if verb == "d" || verb == "i" {
		format, _, _ = strings.Cut(format, ".")
		verb = ".0f"
	}
	words := make([]string, len(figures))
	for i, figure := range figures {
		words[i] = figure
		if x, ok := text.Number(figure); ok && format != "" {
			words[i] = fmt.Sprintf(format+verb, x)
		}
	}
	return strings.Join(words, " ")
}
