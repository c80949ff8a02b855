package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
)

// section is a part of the page under one heading.
type section struct {
	Title string
	ID    string
	Texts []passage
	Open  []*exhibit
	Folds []*fold
	rank  int
}

// fold is a section's exhibits of one unit. The reader opens it by clicking a line that lists them.
type fold struct {
	Unit     string
	Exhibits []*exhibit
}

// Count formats the contents as "3 figures and 1 table".
func (f *fold) Count() string {
	tables := 0
	for _, e := range f.Exhibits {
		if e.isTable() {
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

// section finds or adds the section with a title. A section's rank is the lowest that it is given.
func (p *page) section(title string, rank int) *section {
	i := slices.IndexFunc(p.Sections, func(s *section) bool { return s.Title == title })
	if i < 0 {
		i = len(p.Sections)
		p.Sections = append(p.Sections, &section{Title: title, ID: fmt.Sprint("section-", i+1), rank: rank})
	}
	p.Sections[i].rank = min(p.Sections[i].rank, rank)
	return p.Sections[i]
}

// firstDetailRank is the lowest rank of a section that is too detailed to come first.
const firstDetailRank = 20

// arrange puts each exhibit in its section or at the front, and numbers them in the page's order.
func (p *page) arrange(all, front []*exhibit) {
	for _, e := range all {
		if !e.front {
			p.place(e)
		}
	}
	slices.SortStableFunc(p.Sections, func(a, b *section) int { return cmp.Compare(a.rank, b.rank) })
	if len(p.Sections) == 0 || p.Sections[0].rank >= firstDetailRank {
		p.Sections = slices.Insert(p.Sections, 0, &section{Title: "Results", ID: "results"})
	}
	if front != nil {
		// The front takes over the folds of the first section, so that it comes before them.
		first := p.Sections[0]
		glance := &section{Title: "At a glance", ID: "glance", Open: front, Folds: first.Folds}
		first.Folds = nil
		p.Sections = slices.Insert(p.Sections, 1, glance)
	}
	for _, s := range p.Sections {
		s.sortFolds()
	}
	p.numberExhibits()
}

// place adds an exhibit to its section, either open or in the fold of its unit.
func (p *page) place(e *exhibit) {
	rank := e.rank
	if e.moved { // its rank applies only to the section that it left
		rank = math.MaxInt
	}
	s := p.section(e.section, rank)
	if e.open {
		s.Open = append(s.Open, e)
		return
	}
	i := slices.IndexFunc(s.Folds, func(f *fold) bool { return f.Unit == e.unit })
	if i < 0 {
		i = len(s.Folds)
		s.Folds = append(s.Folds, &fold{Unit: e.unit})
	}
	s.Folds[i].Exhibits = append(s.Folds[i].Exhibits, e)
}

// sortFolds orders the folds by unit. In each, the small pictures come first, because
// they fit two to a row. The wide pictures follow, and then the tables.
func (s *section) sortFolds() {
	position := func(e *exhibit) int {
		switch {
		case e.isTable():
			return 2
		case e.Wide:
			return 1
		}
		return 0
	}
	slices.SortStableFunc(s.Folds, func(a, b *fold) int { return cmp.Compare(a.Unit, b.Unit) })
	for _, f := range s.Folds {
		slices.SortStableFunc(f.Exhibits, func(a, b *exhibit) int { return position(a) - position(b) })
	}
}

func (p *page) numberExhibits() {
	var figures, tables int
	number := func(exhibits []*exhibit) {
		for _, e := range exhibits {
			if e.isTable() {
				tables++
				e.Number = tables
			} else {
				figures++
				e.Number = figures
			}
		}
	}
	for _, s := range p.Sections {
		number(s.Open)
		for _, f := range s.Folds {
			number(f.Exhibits)
		}
	}
}
