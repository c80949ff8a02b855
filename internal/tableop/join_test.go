package tableop_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/tableop"
)

var areas = parse("area", "region area:km2; GB 6; MA 8")

func TestJoin(t *testing.T) {
	joined := must(tableop.Join(catches, areas, names("region")))
	check(t, show(joined, nil), "year region kg area:km2; 2012 MA 3 8; 2013 MA 20 8; 2012 GB - 6; 2013 GB 5 6")
	check(t, showOrigins(joined.Column("area"), 0), "area.area:3")

	prices := parse("price", "region year price; GB 2013 7; MA 2012 9")
	check(t, show(tableop.LeftJoin(catches, prices, names("year region"))), "year region kg price; 2012 MA 3 9; 2013 MA 20 -; 2012 GB - -; 2013 GB 5 7")
	checkError(t, show(tableop.Join(catches, prices, names("year region"))), "catch.csv line 3 (year = 2013, region = MA) has no row")
}

func TestJoinRefusesDoubtfulKeys(t *testing.T) {
	join := func(left, right, on string) string {
		return show(tableop.LeftJoin(parse("left", left), parse("right", right), names(on)))
	}
	checkError(t, join("k; a", "k x; a 1; a 2", "k"), "matches both right.csv line 2 and right.csv line 3")
	checkError(t, join("k; MA", "k x; ma 1", "k"), "only in case")
	checkError(t, join("k; 1", "k x; '01' 1", "k"), `"01"`)
	checkError(t, join("k:mm; 1", "k:cm x; 1 1", "k"), "in mm on the left and in cm on the right")
	checkError(t, join("k x; 1 1", "k x; 1 2", "k"), `Both sides of the join have "x"`)
	checkError(t, join("k; 1", "k; 1", ""), "The join has no keys")
	// The cells of two keys are not run together.
	check(t, join("a b; x yz", "a b c; xy z 1", "a b"), "a b c; x yz -")
}

func TestSemiJoinAndAntiJoin(t *testing.T) {
	twice := parse("twice", "region; GB; GB")
	check(t, show(tableop.SemiJoin(catches, twice, names("region"))), "year region kg; 2012 GB -; 2013 GB 5")
	check(t, show(tableop.AntiJoin(catches, twice, names("region"))), "year region kg; 2012 MA 3; 2013 MA 20")

	checkError(t, show(tableop.SemiJoin(catches, parse("r", "year kg; 2012 3"), names("year kg"))), `line 4, column "kg" is empty`)
	// The year rules out the row with the empty cell.
	check(t, show(tableop.SemiJoin(catches, parse("r", "year kg; 2013 5"), names("year kg"))), "year region kg; 2013 GB 5")
}

func TestCrossJoin(t *testing.T) {
	check(t, show(tableop.CrossJoin(parse("l", "a; 1; 2"), parse("r", "b; x; y; z"))), "a b; 1 x; 1 y; 1 z; 2 x; 2 y; 2 z")
	check(t, show(tableop.CrossJoin(parse("l", "a; 1"), parse("r", "b"))), "a b")
	long := "; 1" + strings.Repeat("; 1", 6000)
	checkError(t, show(tableop.CrossJoin(parse("l", "a"+long), parse("r", "b"+long))), "Too large")
}

// The reference is a search through all pairs of rows.
func TestJoinsAgreeWithASearch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		left, right := "a b", "a b x"
		wantJoined, wantSemi, wantAnti := "a b x", "a b", "a b"
		var rightRows [][3]int
		for _, k := range random.Perm(12)[:6] {
			row := [3]int{k / 4, k % 4, random.IntN(100)}
			rightRows = append(rightRows, row)
			right += fmt.Sprintf("; %d %d %d", row[0], row[1], row[2])
		}
		for range 10 {
			a, b := random.IntN(3), random.IntN(4)
			row := fmt.Sprintf("; %d %d", a, b)
			left += row
			if i := slices.IndexFunc(rightRows, func(r [3]int) bool { return r[0] == a && r[1] == b }); i >= 0 {
				wantJoined += fmt.Sprintf("%s %d", row, rightRows[i][2])
				wantSemi += row
			} else {
				wantJoined += row + " -"
				wantAnti += row
			}
		}
		l, r := parse("left", left), parse("right", right)
		check(t, show(tableop.LeftJoin(l, r, names("a b"))), wantJoined)
		check(t, show(tableop.SemiJoin(l, r, names("a b"))), wantSemi)
		check(t, show(tableop.AntiJoin(l, r, names("a b"))), wantAnti)
	}
}
