package scrape

import (
	"slices"
	"strings"
	"testing"
)

func scan(t *testing.T, output, source string, every bool) []string {
	t.Helper()
	p, err := Compile(source, every)
	if err != nil {
		t.Fatal(err)
	}
	found, err := Scan(strings.NewReader(output), []Pattern{p})
	if err != nil {
		t.Fatal(err)
	}
	return found[0]
}

func TestTheLastMatchOrEvery(t *testing.T) {
	const output = "T\xb0 = 1\r\nT° = \x1b[1m2\x1b[0m\r\nend\r\n"
	for source, want := range map[string]string{`^T° = (\d)$`: "2", `\d`: "2", `x(\d)|= (1)`: "1", `(\d)\nend`: "2"} {
		if got := scan(t, output, source, false); !slices.Equal(got, []string{want}) {
			t.Errorf("%s finds %q", source, got)
		}
	}
	if got := scan(t, output, `° = (\S+)`, true); !slices.Equal(got, []string{"1", "2"}) {
		t.Errorf("got %q", got)
	}
}

func TestAMatchAtTheEdgeOfAWindowIsFoundOnceAndWhole(t *testing.T) {
	for _, edge := range []int{window, window - MaxMatch} {
		for before := range 9 {
			output := strings.Repeat(".", edge-before) + "y°=12345" + strings.Repeat(".", 2*MaxMatch)
			if got := scan(t, output, `y°=(\d+)`, true); !slices.Equal(got, []string{"12345"}) {
				t.Errorf("%d before %d: %q", before, edge, got)
			}
		}
	}
}

func TestTailIsBounded(t *testing.T) {
	var tail Tail
	for range 100 {
		tail.Write([]byte(strings.Repeat("chatter\n", 10_000) + "last\n"))
	}
	if quote := tail.Quote("it"); cap(tail.kept) > 4*TailSize || len(quote) > 200 || !strings.HasSuffix(quote, "| last") {
		t.Errorf("it holds %d bytes, and quotes %q", cap(tail.kept), quote)
	}
}
