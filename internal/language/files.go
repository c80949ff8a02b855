package language

import (
	"errors"
	"fmt"
	"path"
	"reflect"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// argument sets an argument of a block. Only there may a map of files name folders.
func (c *converter) argument(marked cty.Value, f *schema.Field, name string, target reflect.Value) error {
	v, _ := marked.Unmark()
	if t := target.Type(); t.Kind() == reflect.Map && t.Elem() == schema.FileType && v.IsKnown() && !v.IsNull() && isObject(v) {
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
	names, err := c.files.list(folder)
	for _, name := range names {
		var data []byte
		if data, err = c.files.read(path.Join(folder, name)); err != nil {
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

// list lists each folder once, so that all stages see the same files.
func (r *recorder) list(folder string) ([]string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	names, known := r.folders[folder]
	if !known {
		var err error
		if names, err = r.source.List(folder); err != nil {
			return nil, err
		}
		r.folders[folder] = names
	}
	return names, nil
}
