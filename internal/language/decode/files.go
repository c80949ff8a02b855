package decode

import (
	"errors"
	"fmt"
	"path"
	"reflect"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// argument sets an argument of a block. Only at this level may a map of files name folders.
func (c *converter) argument(marked cty.Value, f *schema.Field, name string, target reflect.Value) error {
	v, _ := marked.Unmark()
	t := target.Type()
	isFileMap := t.Kind() == reflect.Map && t.Elem() == schema.FileType
	if isFileMap && v.IsKnown() && value.IsObject(v) {
		return c.fileMap(v, f, name, target)
	}
	return c.field(marked, f, name, target)
}

// file sets a [pipeline.File] from a path, or from a file that another stage has made.
func (c *converter) file(v cty.Value, name string, target reflect.Value) error {
	if t := value.AsTable(v); t != nil {
		if file, ok := schema.TableFile(t.Table); ok {
			target.Set(reflect.ValueOf(file))
			return nil
		}
	}
	if v.Type() != cty.String {
		return value.WrongType(name, "a path", v)
	}
	found, err := c.files.FindFile(&c.remarks, c.starts, v.AsString())
	if err != nil {
		return err
	}
	data, err := c.files.Read(found)
	if err != nil {
		return finding.Unreadable.Invalidf("", "%v.", err)
	}
	target.Set(reflect.ValueOf(pipeline.File{Name: path.Base(found), Data: data}))
	return nil
}

// program sets a [pipeline.Program] from a path or a bare name.
func (c *converter) program(v cty.Value, name string, target reflect.Value) error {
	if v.Type() != cty.String {
		return value.WrongType(name, "a path", v)
	}
	found, err := c.files.FindProgram(&c.remarks, c.starts, v.AsString())
	if err != nil {
		return err
	}
	program, err := c.files.Program(found)
	if err != nil {
		return finding.Unreadable.Invalidf("", "The program cannot be found: %v.\nInstall it, or give its path.", err)
	}
	target.Set(reflect.ValueOf(program))
	return nil
}

// fileMap fills a map of files. An item that names a folder adds each file below it.
func (c *converter) fileMap(v cty.Value, f *schema.Field, name string, target reflect.Value) error {
	var errs []error
	target.Set(reflect.MakeMap(target.Type()))
	for key, item := range v.Elements() {
		isFolder, err := c.addFolder(key.AsString(), item, target)
		if !isFolder {
			file := reflect.New(schema.FileType).Elem()
			err = c.convert(item, f, fmt.Sprintf("%s[%q]", name, key.AsString()), file)
			err = errors.Join(err, addFile(target, key.AsString(), file))
		}
		errs = addItemError(errs, err)
	}
	return errors.Join(errs...)
}

// addFolder adds the files below a folder to a map of files, under key/…, if the item names a folder.
func (c *converter) addFolder(key string, item cty.Value, target reflect.Value) (isFolder bool, err error) {
	v, _ := item.Unmark()
	if !value.IsText(v) || v.AsString() == "" {
		return false, nil
	}
	folder, err := c.files.FindFile(&c.remarks, c.starts, v.AsString())
	if err != nil {
		return false, nil // reading it as a file reports the error
	}
	names, err := c.files.List(folder)
	if err != nil {
		return true, unreadableFolder(err)
	}
	for _, name := range names {
		data, err := c.files.Read(source.Join(folder, name))
		if err != nil {
			return true, unreadableFolder(err)
		}
		file := pipeline.File{Name: path.Base(name), Data: data}
		if err := addFile(target, path.Join(key, name), reflect.ValueOf(file)); err != nil {
			return true, err
		}
	}
	return names != nil, nil
}

func unreadableFolder(err error) error {
	return finding.Unreadable.Invalidf("", "%v.", err)
}

func addFile(files reflect.Value, name string, file reflect.Value) error {
	key := reflect.ValueOf(name).Convert(files.Type().Key())
	if files.MapIndex(key).IsValid() {
		return finding.RepeatedName.Invalidf("", "Two files would be named %q, one of them from a folder. Give one another name.", name)
	}
	files.SetMapIndex(key, file)
	return nil
}
