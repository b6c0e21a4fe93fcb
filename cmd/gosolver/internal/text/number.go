package text

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// decimal has a mantissa, and an exponent with a letter or, as Fortran writes one of three digits, without.
var decimal = regexp.MustCompile(`^([-+]?(?:\d+\.?\d*|\.\d+))(?:[eEdDqQ]([-+]?\d+)|([-+]\d{3}))?$`)

// Number reads a number as C or Fortran prints it. It takes infinities, but not NaN.
func Number(word string) (x float64, ok bool) {
	word = strings.ReplaceAll(strings.TrimSpace(word), "\u2212", "-")
	parts := decimal.FindStringSubmatch(word)
	switch {
	case parts == nil:
		x, err := strconv.ParseFloat(word, 64)
		return x, err == nil && math.IsInf(x, 0)
	case parts[3] != "" && !strings.Contains(parts[1], "."): // a range, such as 1-100
		return 0, false
	case parts[2]+parts[3] != "":
		word = parts[1] + "e" + parts[2] + parts[3]
	}
	x, err := strconv.ParseFloat(word, 64)
	return x, err == nil || errors.Is(err, strconv.ErrRange)
}

var noValue = regexp.MustCompile(`(?i)^\s*[-+]?(nan.*|\*+|1\.#[a-z]+\d*|inf(inity)?)\s*$`)

// NoValue reports whether word is what a program prints in place of a finite number, such as NaN or *****.
func NoValue(word string) bool { return noValue.MatchString(word) }

// Format writes x with the fewest digits that read back to it. Whole numbers have neither point nor exponent.
func Format(x float64) string {
	if size := math.Abs(x); size == 0 {
		return "0"
	} else if size >= 1e-4 && size < 1e16 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'e', -1, 64)
}

// FormatReal is Format with a decimal point, without which Fortran's F and E formats would rescale the number.
func FormatReal(x float64) string {
	word := Format(x)
	if strings.Contains(word, ".") {
		return word
	}
	if mantissa, exponent, found := strings.Cut(word, "e"); found {
		return mantissa + ".0e" + exponent
	}
	return word + ".0"
}

// Join formats the numbers, with spaces between them.
func Join(numbers []float64) string {
	words := make([]string, len(numbers))
	for i, x := range numbers {
		words[i] = Format(x)
	}
	return strings.Join(words, " ")
}
