package table

import (
	"slices"
	"strings"
	"testing"
)

func column(content, name string) ([]float64, error) {
	t, err := Parse(content)
	if err != nil {
		return nil, err
	}
	return t.Column(name)
}

func TestLayoutsGiveTheSameColumn(t *testing.T) {
	for _, c := range [][2]string{
		{"1.5\n\n-2\n"}, {"1.5 -2"}, {"t,y\n0,1.5\n,\n1,-2\n"}, {"Run 7, May\n\nt;y\n0,5;1,5\n;\n1;-2\n"}, {"y\n1,5\n-2\n"},
		{"# t y\n 0  1.5D0\n# again\n 1  -2\n"}, {"0\t1,5\n1\t-2"}, {`"t","y"` + "\n" + `"0","1,5"` + "\n" + `"1","-2"`},
		{"Run 7\n0,5 1,5\n1,5 -2"}, {"t, Y, s\n0, 1.5, 1\n1, -2, 1", "y"}, {"1.5,a\n-2,b", "1"},
		{"t,y,remarks\n0,1.5,cold\n1,-2,"}, {"t,y,s\ns,mV,mV\n0,1.5,1\n1,-2,1", "y"},
	} {
		if got, err := column(c[0], c[1]); !slices.Equal(got, []float64{1.5, -2}) {
			t.Errorf("%q gives %v and %v", c[0], got, err)
		}
	}
}

func TestDoubtIsRefused(t *testing.T) {
	for content, want := range map[string]string{
		"1,5\n2,5": "one number or two", "t,y\n0,1.5\n1,\n": "line 3", "t;y\n0;1.234\n1;2,5": "one decimal mark",
		"0,1.5\n1,n/a\n2,3": `"n/a"`, "a b c\n1 2 3\n4 5 6": "3 columns", "t,y\n": "no numbers",
		"t,y\n0,\n1,": "line 2 has no value",
	} {
		if _, err := column(content, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", content, err)
		}
	}
}
