package option

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

var (
	count = Spec{Name: "count", Kind: Int, Range: AtLeast(1), Default: 5}
	share = Spec{Name: "share", Kind: Float, Range: Fraction, Choices: []string{"auto"}, Default: "auto"}
	steps = Spec{Name: "steps", Kind: Floats, Range: Positive}
	flag  = Spec{Name: "flag", Kind: Bool}
	label = Spec{Name: "label", Kind: Text}
)

func TestParseTakesEveryFormOfAValue(t *testing.T) {
	for _, c := range []struct {
		spec        Spec
		given, want any
	}{
		{count, uint8(3), 3},
		{count, 1e3, 1000},
		{count, math.Inf(1), math.MaxInt},
		{count, int64(1<<53 + 1), 1<<53 + 1},
		{share, float32(0.5), 0.5},
		{share, "auto", "auto"},
		{steps, 2, []float64{2}},
		{steps, []any{1, 0.5}, []float64{1, 0.5}},
		{flag, 1, true},
		{flag, false, false},
		{label, "", ""},
	} {
		if got, err := c.spec.Parse(c.given); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s = %v: got %v and %v", c.spec.Name, c.given, got, err)
		}
	}
}

func TestParseGivesTheRule(t *testing.T) {
	for _, c := range []struct {
		spec Spec
		rule string
		bad  []any
	}{
		{count, "an integer >= 1", []any{0, 1.5, math.NaN(), true, "1", []int{1}}},
		{share, `a number > 0 and < 1 or "auto"`, []any{0, 1, "Auto", struct{}{}}},
		{steps, "one such for each variable", []any{[]int{}, []int{1, 0}, []any{nil}, math.Inf(1)}},
		{flag, "true or false", []any{2, "true"}},
		{label, "a string", []any{1, []byte("x")}},
	} {
		for _, bad := range c.bad {
			if _, err := c.spec.Parse(bad); err == nil || !strings.HasSuffix(err.Error(), c.rule) {
				t.Errorf("%s = %v: got %v", c.spec.Name, bad, err)
			}
		}
	}
}

func TestResolveAddsDefaults(t *testing.T) {
	v, err := Resolve([]Spec{count, share, flag, label}, map[string]any{"count": nil, "flag": true}, "it")
	if err != nil || v.Int("count") != 5 || v.FloatOr("share", 2) != 2 || !v.Bool("flag") || v.Has("label") {
		t.Errorf("got %v and %v", v, err)
	}
}
