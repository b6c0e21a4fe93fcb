package text

import (
	"math"
	"os"
	"path/filepath"
	"testing"
)

func TestReadGivesTheSameTextHoweverItWasSaved(t *testing.T) {
	for _, saved := range []string{
		"aé\nb\n", "aé\r\nb\r\n", "aé\rb\r", "\xef\xbb\xbfaé\nb\n", "a\xe9\nb\n\x1a",
		"\xff\xfea\x00\xe9\x00\r\x00\n\x00b\x00\n\x00", "\xfe\xff\x00a\x00\xe9\x00\n\x00b\x00\n",
		"a\x00\xe9\x00\n\x00b\x00\n\x00",
	} {
		path := filepath.Join(t.TempDir(), "a file")
		if err := os.WriteFile(path, []byte(saved), 0o600); err != nil {
			t.Fatal(err)
		}
		if got, err := Read(path); got != "aé\nb\n" || err != nil {
			t.Errorf("%q gives %q and %v", saved, got, err)
		}
	}
}

func TestNumbers(t *testing.T) {
	for word, want := range map[string]float64{
		"1.5D+01": 15, "1.0-100": 1e-100, "-.5+101": -5e100, "2.q0": 2, "+3": 3, "−1e−2": -0.01, "-inf": math.Inf(-1),
	} {
		if got, ok := Number(word); got != want || !ok {
			t.Errorf("%s gives %g", word, got)
		}
	}
	for _, word := range []string{"", "NaN", "*****", "1,5", "1-100", "0x10", "1_000", "1.5kg", "1.0-2"} {
		if got, ok := Number(word); ok {
			t.Errorf("%s gives %g", word, got)
		}
	}
	if !NoValue("-nan(ind)") || !NoValue("*****") || !NoValue("1.#QNAN") || NoValue("kg") {
		t.Error("NoValue is wrong")
	}
}

func TestFormatKeepsAllDigits(t *testing.T) {
	for x, want := range map[float64][2]string{
		4: {"4", "4.0"}, 2e6: {"2000000", "2000000.0"}, 1e-7: {"1e-07", "1.0e-07"},
		1. / 3: {"0.3333333333333333", "0.3333333333333333"},
	} {
		if got := [2]string{Format(x), FormatReal(x)}; got != want {
			t.Errorf("%g gives %q", x, got)
		}
	}
}

func TestNearest(t *testing.T) {
	for word, want := range map[string]string{"hihg": "high", "Low": "low", "patern": "pattern", "colour": "", "x": ""} {
		if got := Nearest(word, []string{"low", "high", "pattern", "y"}); got != want {
			t.Errorf("%s gives %q", word, got)
		}
	}
}
