package tabular

import (
	"fmt"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// remarks are notes or warnings. A remark that applies to several files is made once.
type remarks struct {
	list    []*remark
	byTopic map[topic]*remark
}

// topic is what makes remarks on two files the same remark. A note has its format in place of a code.
type topic struct{ code, subject string }

type remark struct {
	pipeline.Finding
	files []string // that it applies to; the text is about the first
}

func (rs *remarks) add(file string, f pipeline.Finding) {
	t := topic{f.Code, f.Subject}
	if known := rs.byTopic[t]; known != nil {
		known.files = append(known.files, file)
		return
	}
	if rs.byTopic == nil {
		rs.byTopic = map[topic]*remark{}
	}
	rs.byTopic[t] = &remark{Finding: f, files: []string{file}}
	rs.list = append(rs.list, rs.byTopic[t])
}

// withFiles returns the remark with the names of its files in the first line of its text.
func (r *remark) withFiles() pipeline.Finding {
	found, remedy, _ := strings.Cut(r.Text, "\n")
	if len(r.files) > 1 {
		found += " (Likewise in " + words.List(r.files[1:], 3) + ".)"
	}
	f := r.Finding
	f.Text = words.Join("\n", r.files[0]+": "+found, remedy)
	return f
}

// remarks gives the notes and warnings on all the files.
func (in *reading) remarks() (all pipeline.Remarks) {
	for _, note := range in.notes.list {
		all.Notes = append(all.Notes, note.withFiles().Text)
	}
	for _, warning := range in.warnings.list {
		all.Report(warning.withFiles())
	}
	return all
}

// notef records a fact for the report. subject, such as a column, sets it apart from others with its format.
func (r *reader) notef(subject, format string, a ...any) {
	r.notes.add(r.name, pipeline.Finding{Code: format, Subject: subject, Text: fmt.Sprintf(format, a...)})
}

// Report records a warning about the file, whose name will be put before the text.
func (r *reader) Report(f pipeline.Finding) { r.warnings.add(r.name, f) }

// refuse is an error about the file, whose name is put before the text.
func (r *reader) refuse(code finding.Error, format string, a ...any) error {
	return code.Invalidf("", "%s: %s", r.name, fmt.Sprintf(format, a...))
}

// damaged is the error for a file that its format's parser cannot read.
func (r *reader) damaged(what string, err error) error {
	return r.refuse(damagedFile, "%s is damaged: %v.\nCopy or save the file again.", what, err)
}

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
