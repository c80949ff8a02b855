package tabular

import (
	"fmt"

	"github.com/pecten-engine/pecten/internal/words"
)

// remarks are notes or warnings. What holds for many files of a pattern is said once.
type remarks struct {
	list    []*remark
	byTopic map[[2]string]*remark
}

type remark struct {
	text   string
	others []string // files
}

func (rs *remarks) add(file, subject, format string, a []any) {
	topic := [2]string{subject, format}
	if known := rs.byTopic[topic]; known != nil {
		known.others = append(known.others, file)
		return
	}
	if rs.byTopic == nil {
		rs.byTopic = map[[2]string]*remark{}
	}
	rs.byTopic[topic] = &remark{text: file + ": " + fmt.Sprintf(format, a...)}
	rs.list = append(rs.list, rs.byTopic[topic])
}

func (rs *remarks) texts() (texts []string) {
	for _, r := range rs.list {
		if texts = append(texts, r.text); r.others != nil {
			texts[len(texts)-1] += " (Likewise in " + words.List(r.others, 3) + ".)"
		}
	}
	return texts
}

// notef records a fact for the report. subject, such as a column, sets it apart from others with its format.
func (r *reader) notef(subject, format string, a ...any) { r.notes.add(r.name, subject, format, a) }

// warnf says a guess aloud, with the setting that confirms or changes it.
func (r *reader) warnf(subject, format string, a ...any) { r.warnings.add(r.name, subject, format, a) }

// lineList reads "line 3" or "lines 3, 4 and 9".
func lineList(lines []int) string {
	if len(lines) == 1 {
		return fmt.Sprint("line ", lines[0])
	}
	return "lines " + words.List(lines, 10)
}

func excerpt(text string) string {
	if runes := []rune(text); len(runes) > 70 {
		return words.Printable(string(runes[:70])) + "…"
	}
	return words.Printable(text)
}
