package tabular

import (
	"fmt"

	"github.com/pecten-engine/pecten/internal/words"
)

// remarks are notes or warnings. A remark that applies to several files is made once.
type remarks struct {
	list    []*remark
	byTopic map[topic]*remark
}

// topic is what makes remarks on two files the same remark.
type topic struct{ subject, format string }

type remark struct {
	text   string
	others []string // the further files that it applies to
}

func (rs *remarks) add(file, subject, format string, a []any) {
	t := topic{subject, format}
	if known := rs.byTopic[t]; known != nil {
		known.others = append(known.others, file)
		return
	}
	if rs.byTopic == nil {
		rs.byTopic = map[topic]*remark{}
	}
	rs.byTopic[t] = &remark{text: file + ": " + fmt.Sprintf(format, a...)}
	rs.list = append(rs.list, rs.byTopic[t])
}

func (rs *remarks) texts() (texts []string) {
	for _, r := range rs.list {
		text := r.text
		if r.others != nil {
			text += " (Likewise in " + words.List(r.others, 3) + ".)"
		}
		texts = append(texts, text)
	}
	return texts
}

// notef records a fact for the report. subject, such as a column, sets it apart from others with its format.
func (r *reader) notef(subject, format string, a ...any) { r.notes.add(r.name, subject, format, a) }

// warnf warns of a guess. The message names the setting that confirms or changes it.
func (r *reader) warnf(subject, format string, a ...any) { r.warnings.add(r.name, subject, format, a) }

// lineList formats line numbers as "line 3" or "lines 3, 4 and 9".
func lineList(lines []int) string {
	if len(lines) == 1 {
		return fmt.Sprint("line ", lines[0])
	}
	return "lines " + words.List(lines, 10)
}

// excerpt shortens a cell or a row for a message.
func excerpt(text string) string {
	if runes := []rune(text); len(runes) > 70 {
		return words.Printable(string(runes[:70])) + "…"
	}
	return words.Printable(text)
}
