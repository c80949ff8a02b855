package projection

import (
	"slices"
	"strings"
	"testing"
)

// The fit covers 2001 to 2005.
func TestRecruitPool(t *testing.T) {
	for name, c := range map[string]struct {
		count *int
		list  []int
		want  Pool
		err   string
	}{
		"neither form":        {want: Pool{0, 1, 2, 3, 4}},
		"a count":             {count: new(2), want: Pool{3, 4}},
		"a count of all":      {count: new(5), want: Pool{0, 1, 2, 3, 4}},
		"a list":              {list: []int{2005, 2001}, want: Pool{4, 0}},
		"an empty list":       {list: []int{}, err: "recruit_years is empty"},
		"a year too early":    {list: []int{2000}, err: "has 2000, but the fit covers 2001 to 2005"},
		"a year too late":     {list: []int{2006}, err: "has 2006, but the fit covers 2001 to 2005"},
		"a count too large":   {count: new(6), err: "The model has 5 years."},
		"a year for a count":  {count: new(2003), err: "For the year 2003, write [2003]."},
		"both forms together": {count: new(1), list: []int{2005}, err: "both as a count and as a list"},
	} {
		got, err := RecruitPool(c.count, c.list, 2001, 5)
		if !slices.Equal(got, c.want) || (err != nil && !strings.Contains(err.Error(), c.err)) {
			t.Errorf("%s: got %v and the error %v, want %v and %q", name, got, err, c.want, c.err)
		}
	}
}
