package journal

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
)

// Number is a float that survives JSON exactly. The values that JSON lacks are the strings "nan", "inf" and "-inf".
type Number float64

// MarshalJSON implements json.Marshaler.
func (v Number) MarshalJSON() ([]byte, error) { return appendNumber(nil, float64(v)), nil }

func appendNumber(text []byte, v float64) []byte {
	switch {
	case math.IsNaN(v):
		return append(text, `"nan"`...)
	case math.IsInf(v, 1):
		return append(text, `"inf"`...)
	case math.IsInf(v, -1):
		return append(text, `"-inf"`...)
	}
	return strconv.AppendFloat(text, v, 'g', -1, 64)
}

// UnmarshalJSON implements json.Unmarshaler.
func (v *Number) UnmarshalJSON(text []byte) error {
	value, err := strconv.ParseFloat(string(bytes.Trim(text, `"`)), 64)
	if err != nil {
		return fmt.Errorf("%.40q is not a number", text)
	}
	*v = Number(value)
	return nil
}

// Vector is a list of Numbers.
type Vector []float64

// MarshalJSON implements json.Marshaler.
func (v Vector) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	for i, value := range v {
		if i > 0 {
			text = append(text, ',')
		}
		text = appendNumber(text, value)
	}
	return append(text, ']'), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (v *Vector) UnmarshalJSON(text []byte) error {
	var numbers []Number
	err := json.Unmarshal(text, &numbers)
	*v = make(Vector, len(numbers))
	for i, value := range numbers {
		(*v)[i] = float64(value)
	}
	return err
}
