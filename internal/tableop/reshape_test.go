package tableop_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

func TestColumns(t *testing.T) {
	check(t, show(tableop.Select(areas, names("area region"))), "area:km2 region; 6 GB; 8 MA")
	check(t, show(tableop.Rename(areas, map[string]string{"area": "region", "region": "area"})), "area region:km2; GB 6; MA 8")
	checkError(t, show(tableop.Rename(areas, map[string]string{"size": "area"})), "Write the old name first")
	checkError(t, show(tableop.Rename(areas, map[string]string{"region": "area"})), "argument.repeated-name")
	check(t, show(tableop.With(areas, parseColumn("region", names("a b")))), "region area:km2; a 6; b 8")
	check(t, show(tableop.With(areas, parseColumn("n", names("1 2")))), "region area:km2 n; GB 6 1; MA 8 2")
}

func TestSortIsStableWithNullsLast(t *testing.T) {
	check(t, show(tableop.Sort(catches, names("kg"))), "year region kg; 2012 MA 3; 2013 GB 5; 2013 MA 20; 2012 GB -")
	check(t, show(tableop.Sort(catches, names("year"))), "year region kg; 2012 MA 3; 2012 GB -; 2013 MA 20; 2013 GB 5")
	check(t, show(tableop.Sort(catches, names("year region"))), "year region kg; 2012 GB -; 2012 MA 3; 2013 GB 5; 2013 MA 20")
}

func TestDistinct(t *testing.T) {
	check(t, show(tableop.Distinct(catches, names("region"))), "region; MA; GB")
	check(t, show(tableop.Distinct(parse("t", "a b; 1 -; 1 0; 1 -"), nil)), "a b; 1 -; 1 0")
}

func TestConcat(t *testing.T) {
	concat := func(a, b string) (*pipeline.Table, error) {
		return tableop.Concat([]*pipeline.Table{parse("first", a), parse("second", b)})
	}
	stacked := must(concat("k x:t; a 1; b -", "x k; 3 c"))
	check(t, show(stacked, nil), "k x:t; a 1; b -; c 3")
	check(t, showOrigins(stacked.Column("x"), 1), "first.x:3")
	check(t, showOrigins(stacked.Column("x"), 2), "second.x:2")
	check(t, showOrigins(must(concat("x", "x; 1")).Column("x"), 0), "second.x:2")

	check(t, string(must(concat("x; 1", "x; a")).Column("x").Type()), string(pipeline.Text))
	check(t, string(must(concat("x; -", "x; true")).Column("x").Type()), string(pipeline.Bool))
	checkError(t, show(concat("x:t; 1", "x:kg; 1")), "in t in one table and in kg in another")
	checkError(t, show(concat("x; 1", "y; 1")), "different columns")
	checkError(t, show(concat("x; 1", "x y; 1 2")), "different columns")
}

func TestLonger(t *testing.T) {
	wide := parse("wide", "year MA:t GB:t; 2012 3 -; 2013 20 5")
	long := must(tableop.Longer(wide, names("MA GB"), "region", "catch"))
	check(t, show(long, nil), "year region catch:t; 2012 MA 3; 2012 GB -; 2013 MA 20; 2013 GB 5")
	check(t, showOrigins(long.Column("catch"), 2), "wide.MA:3")

	checkError(t, show(tableop.Longer(wide, nil, "k", "v")), "argument.missing")
	checkError(t, show(tableop.Longer(wide, names("MA MA"), "k", "v")), "argument.repeated-name")
	depths := parse("depths", "depth_m depth_fm; 1 2")
	checkError(t, show(tableop.Longer(depths, names("depth_m depth_fm"), "k", "v")), `"depth_m" is in m and "depth_fm" in fm`)
}

func TestWider(t *testing.T) {
	long := parse("long", "year region kg:kg; 2012 MA 3; 2013 GB 5; 2013 MA -")
	check(t, show(tableop.Wider(long, "region", "kg", nil)), "year MA:kg GB:kg; 2012 3 -; 2013 - 5")
	// Only a cell that no row gives is filled. An empty cell stays empty.
	check(t, show(tableop.Wider(long, "region", "kg", &constant("0").Column)), "year MA:kg GB:kg; 2012 3 0; 2013 - 5")

	wider := func(text string) string { return show(tableop.Wider(parse("long", text), "k", "v", nil)) }
	checkError(t, wider("k v; a 1; a 2"), "long.csv line 2 and long.csv line 3 both give k = a")
	checkError(t, wider("k v; a 1; - 2"), "names no column")
	checkError(t, wider("k v; a 1; A 2"), "only in case")
}

func TestWiderUndoesLonger(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 50 {
		columns := names("a b c d e")[:1+random.IntN(5)]
		text := "id " + strings.Join(columns, " ")
		for _, id := range random.Perm(1 + random.IntN(8)) {
			text += fmt.Sprint("; ", id)
			for range columns {
				if random.IntN(5) == 0 {
					text += " -"
				} else {
					text += fmt.Sprint(" ", random.IntN(1000))
				}
			}
		}
		wide := parse("wide", text)
		long := must(tableop.Longer(wide, columns, "name", "value"))
		back := must(tableop.Wider(long, "name", "value", nil))
		check(t, show(back, nil), text)
		for _, name := range columns {
			for row := range wide.Len() {
				check(t, showOrigins(back.Column(name), row), showOrigins(wide.Column(name), row))
			}
		}
	}
}
