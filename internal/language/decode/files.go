package decode

import (
	"errors"
	"fmt"
	"path"
	"reflect"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language/recorder"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// argument sets an argument of a block. Only there may a map of files name folders.
func (c *converter) argument(marked cty.Value, f *schema.Field, name string, target reflect.Value) error {
	v, _ := marked.Unmark()
	if t := target.Type(); t.Kind() == reflect.Map && t.Elem() == schema.FileType && v.IsKnown() && !v.IsNull() && value.IsObject(v) {
		return c.namedFiles(v, f, name, target)
	}
	return c.field(marked, f, name, target)
}

// namedFiles fills a map of files. A folder stands for each file below it.
func (c *converter) namedFiles(v cty.Value, f *schema.Field, name string, target reflect.Value) error {
	var errs []error
	target.Set(reflect.MakeMap(target.Type()))
	for key, item := range v.Elements() {
		isFolder, err := c.folder(key.AsString(), item, target)
		if !isFolder {
			file := reflect.New(schema.FileType).Elem()
			err = errors.Join(c.value(item, f, fmt.Sprintf("%s[%q]", name, key.AsString()), file), setFile(target, key.AsString(), file))
		}
		if err != nil && len(errs) < 5 {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}

func (c *converter) folder(key string, item cty.Value, target reflect.Value) (isFolder bool, err error) {
	v, _ := item.Unmark()
	if !v.IsKnown() || v.IsNull() || v.Type() != cty.String || v.AsString() == "" {
		return false, nil
	}
	folder, err := c.locate(v.AsString(), false)
	if err != nil {
		return false, nil
	}
	names, err := c.files.List(folder)
	for _, name := range names {
		var data []byte
		if data, err = c.files.Read(path.Join(folder, name)); err != nil {
			break
		}
		if err := setFile(target, path.Join(key, name), reflect.ValueOf(pipeline.File{Name: path.Base(name), Data: data})); err != nil {
			return true, err
		}
	}
	if err != nil {
		return true, pipeline.Invalidf("", "Cannot read the folder", "%v.", err)
	}
	return names != nil, nil
}

func setFile(files reflect.Value, name string, file reflect.Value) error {
	key := reflect.ValueOf(name).Convert(files.Type().Key())
	if files.MapIndex(key).IsValid() {
		return pipeline.Invalidf("", "File name is taken", "Two files would be named %q, one of them from a folder. Give one another name.", name)
	}
	files.SetMapIndex(key, file)
	return nil
}

// locate finds a stage's file or program. A program's bare name is left to PATH.
func (c *converter) locate(name string, isProgram bool) (string, error) {
	if !isProgram {
		return recorder.Find(c.starts, name, c.files.Source.Has)
	} else if !strings.ContainsAny(name, `/\`) {
		return name, nil
	}
	found, err := recorder.Find(c.starts, name, func(path string) bool {
		return c.files.Source.Has(path) || source.Dir("").Has(c.files.Source.Locate(path))
	})
	if !strings.ContainsAny(found, `/\`) { // it is still a path
		found = "./" + found
	}
	return found, err
}
