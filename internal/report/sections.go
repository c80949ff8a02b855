package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
)

type section struct {
	Title string
	ID    string
	Texts []passage
	Open  []*exhibit
	Folds []*fold
	rank  int
}

// fold is what a section has of one unit, behind a line that says what is there.
type fold struct {
	Unit     string
	Exhibits []*exhibit
}

// Count reads "3 figures and 1 table".
func (f *fold) Count() string {
	tables := 0
	for _, e := range f.Exhibits {
		if e.Grid != nil {
			tables++
		}
	}
	var parts []string
	if figures := len(f.Exhibits) - tables; figures > 0 {
		parts = append(parts, words.Count(figures, "figure"))
	}
	if tables > 0 {
		parts = append(parts, words.Count(tables, "table"))
	}
	return words.List(parts, 2)
}

// Topics lists the titles, once each.
func (f *fold) Topics() string {
	var topics []string
	for _, e := range f.Exhibits {
		if !slices.Contains(topics, e.topic) {
			topics = append(topics, e.topic)
		}
	}
	if len(topics) > 6 {
		topics = append(topics[:5], fmt.Sprint(len(topics)-5, " more"))
	}
	return words.Join(" · ", topics...)
}

func (p *page) section(title string, rank int) *section {
	i := slices.IndexFunc(p.Sections, func(s *section) bool { return s.Title == title })
	if i < 0 {
		i = len(p.Sections)
		p.Sections = append(p.Sections, &section{Title: title, ID: fmt.Sprint("section-", i+1), rank: rank})
	}
	p.Sections[i].rank = min(p.Sections[i].rank, rank)
	return p.Sections[i]
}

// firstDetailRank is the lowest rank of a section that does not open the report.
const firstDetailRank = 20

// arrange puts each exhibit in its section or at the front, and numbers them as they stand.
func (p *page) arrange(all, front []*exhibit) {
	for _, e := range all {
		if e.front {
			continue
		}
		rank := e.rank
		if e.moved { // its rank is for the section that it left
			rank = math.MaxInt
		}
		s := p.section(e.section, rank)
		if e.open {
			s.Open = append(s.Open, e)
			continue
		}
		i := slices.IndexFunc(s.Folds, func(f *fold) bool { return f.Unit == e.unit })
		if i < 0 {
			i, s.Folds = len(s.Folds), append(s.Folds, &fold{Unit: e.unit})
		}
		s.Folds[i].Exhibits = append(s.Folds[i].Exhibits, e)
	}
	slices.SortStableFunc(p.Sections, func(a, b *section) int { return cmp.Compare(a.rank, b.rank) })
	if len(p.Sections) == 0 || p.Sections[0].rank >= firstDetailRank {
		p.Sections = slices.Insert(p.Sections, 0, &section{Title: "Results", ID: "results"})
	}
	if front != nil { // and before what the first section has folded
		p.Sections = slices.Insert(p.Sections, 1, &section{Title: "At a glance", ID: "glance", Open: front, Folds: p.Sections[0].Folds})
		p.Sections[0].Folds = nil
	}
	counts := map[bool]int{}
	number := func(exhibits []*exhibit) {
		for _, e := range exhibits {
			counts[e.Grid == nil]++
			e.Number = counts[e.Grid == nil]
		}
	}
	// Small pictures pair up, so they go before those that take a whole row.
	width := func(e *exhibit) int {
		switch {
		case e.Grid != nil:
			return 2
		case e.Wide:
			return 1
		}
		return 0
	}
	for _, s := range p.Sections {
		number(s.Open)
		slices.SortStableFunc(s.Folds, func(a, b *fold) int { return cmp.Compare(a.Unit, b.Unit) })
		for _, f := range s.Folds {
			slices.SortStableFunc(f.Exhibits, func(a, b *exhibit) int { return width(a) - width(b) })
			number(f.Exhibits)
		}
	}
}
