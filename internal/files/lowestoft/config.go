package lowestoft

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// setting is one line of a setting's values. A setting without values has one such row, with none.
type setting struct{ name, values string }

// readConfig reads model.cfg, or the one file that was named. A folder without one gives no rows.
func (f Folder) readConfig(remarks *pipeline.Remarks) (*pipeline.Table, error) {
	name, err := f.find("model.cfg")
	if err != nil {
		return nil, err
	}
	if slices.Equal(f.Paths, []string{f.Name}) {
		name = f.Name
	}
	var rows []setting
	var places []place
	others := slices.DeleteFunc(slices.Clone(f.Paths), func(p string) bool { return p == name || !endsIn(p, ".cfg") })
	switch {
	case name == "" && len(others) > 0:
		return nil, whichFile.Invalidf("", "%s has %s, but no model.cfg.\nRename the file that contains the settings, or give its own path.", f.Name, words.List(others, 5))
	case name == "":
		noConfig.Warnf(remarks, "%s has no model.cfg, so the model has only the stage's arguments and their defaults.\nAdd the file, or remove this input.", f.Name)
	default:
		t, err := f.text(name, remarks)
		if err != nil {
			return nil, err
		}
		if rows, places, err = t.readSettings(); err != nil {
			return nil, err
		}
		if len(others) > 0 {
			remarks.Notes = append(remarks.Notes, fmt.Sprintf("Not read: %s.", words.List(others, 5)))
		}
	}
	return traced([]pipeline.Column{
		texts("setting", rows, func(s setting) string { return s.name }),
		texts("values", rows, func(s setting) string { return s.values }),
	}, places)
}

// readSettings reads each $name and the lines of values under it.
func (t *text) readSettings() (rows []setting, places []place, err error) {
	current := ""
	lines := map[string]int{} // on which each name is
	for cells := t.next(); cells != nil; cells = t.next() {
		if name, ok := strings.CutPrefix(cells[0], "$"); ok {
			if line, twice := lines[name]; twice {
				return nil, nil, t.invalidf(malformedConfig, "$%s is also on line %d.\nRemove one.", name, line)
			}
			current = name
			lines[name] = t.at
			cells = cells[1:]
		} else if last := len(rows) - 1; last >= 0 && rows[last].values == "" {
			// The setting has values after all, so they replace its empty row.
			rows = rows[:last]
			places = places[:last]
		}
		if current == "" {
			return nil, nil, t.invalidf(malformedConfig, "these values have no name before them, such as $minAge.\n"+
				"A file of bare numbers, from SAM's ADMB version, is not read: give the settings as the stage's arguments.")
		}
		rows = append(rows, setting{current, strings.ReplaceAll(strings.Join(cells, " "), `"`, "")})
		places = append(places, place{t.name, t.at})
	}
	if rows == nil {
		return nil, nil, t.invalidf(malformedConfig, "the file has no settings.\nRestore the file, or remove it to use the defaults.")
	}
	return rows, places, nil
}
