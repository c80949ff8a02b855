// Package lowestoft reads the files of an age-structured assessment as ICES
// keeps them: data in the Lowestoft format (Darby and Flatman 1994), and SAM's
// model.cfg. Each becomes one long table whose cells know their file and line.
package lowestoft

import (
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// The formats, as an input block names them.
const (
	Data   = "lowestoft"
	Config = "sam_config"
)

// content pairs the end of a file's name with the quantity that such a file contains.
type content struct{ ending, quantity string }

var contents = []content{
	{"cn.dat", catch}, {"survey.dat", survey}, {"nm.dat", "natural_mortality"}, {"sw.dat", "stock_weight"}, {"mo.dat", "maturity"},
	{"pf.dat", "f_before_spawning"}, {"pm.dat", "m_before_spawning"},
	{"cw.dat", "catch_weight"}, {"lf.dat", "landed_fraction"}, {"lw.dat", "landed_weight"}, {"dw.dat", "discard_weight"},
}

const (
	catch  = "catch"
	survey = "survey"
)

// Folder is the files from which a table is read.
type Folder struct {
	Name  string
	Paths []string // of all its files, whatever they contain
	Open  func(path string) ([]byte, error)
}

// Read reads those of the folder's files that are in the format.
func (f Folder) Read(format string) (*pipeline.Table, pipeline.Remarks, error) {
	var remarks pipeline.Remarks
	read := f.readData
	if format == Config {
		read = f.readConfig
	}
	t, err := read(&remarks)
	return t, remarks, err
}

func endsIn(file, ending string) bool { return strings.HasSuffix(strings.ToLower(file), ending) }

// find returns the file whose name is, or else ends in, the given one; or "".
func (f Folder) find(ending string) (string, error) {
	found := slices.DeleteFunc(slices.Clone(f.Paths), func(p string) bool { return !endsIn(p, ending) })
	exact := slices.DeleteFunc(slices.Clone(found), func(p string) bool { return len(path.Base(p)) != len(ending) })
	switch {
	case len(exact) == 1:
		return exact[0], nil
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return "", whichFile.Invalidf("", "%s all end in %s.\nKeep one, or give path a pattern that selects one.", words.List(found, 5), ending)
	}
	return "", nil
}

func (f Folder) readData(remarks *pipeline.Remarks) (*pipeline.Table, error) {
	var all records
	var errs []error
	var used, endings []string
	for _, c := range contents {
		endings = append(endings, c.ending)
		name, err := f.find(c.ending)
		if name != "" {
			used = append(used, name)
			err = f.readFile(name, c.quantity, &all, remarks)
		}
		errs = append(errs, err)
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	if used == nil {
		return nil, whichFile.Invalidf("", "%s has no Lowestoft files.\nCheck the path. The names must end in one of %s.", f.Name, words.List(endings, len(endings)))
	}
	for _, name := range f.Paths {
		if endsIn(name, ".dat") && !slices.Contains(used, name) {
			unreadFile.About(path.Base(name)).Warnf(remarks, "%s is not read.\nRename it or move it away. The files that are read are %s.", name, words.List(endings, len(endings)))
		}
	}
	return all.table()
}

func (f Folder) readFile(name, quantity string, into *records, remarks *pipeline.Remarks) error {
	t, err := f.text(name, remarks)
	if err != nil {
		return err
	}
	title := t.title()
	if strings.HasPrefix(strings.ToLower(title), "simulated") {
		into.simulated = true
	}
	if quantity == catch {
		t.checkCatchUnit(title)
	} else if strings.HasSuffix(quantity, "_weight") {
		t.checkWeightUnit(title)
	}
	t.warnOfAttributes()
	t.next() // skips the line of codes, which says no more than the file's name
	if quantity == survey {
		return t.readSurveys(into)
	}
	return t.readMatrix(quantity, into)
}
