package template

import "testing"

func TestOnlyNamesAreFilledAndOnlyOnce(t *testing.T) {
	got := Parse("{a} { kept } {{b}} {c} {\xe9} \xb0 {", []string{"a", "b", "é"}).Fill([]string{"{b}", "2", "3"})
	if want := "{b} { kept } {2} {c} 3 \xb0 {"; got != want {
		t.Errorf("got %q", got)
	}
}
