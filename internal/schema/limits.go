package schema

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/pecten-engine/pecten/internal/finding"
)

// CheckLimits checks a struct that was filled in Go against the limits in its tags,
// as decoding does for one that was written in HCL.
func CheckLimits(v reflect.Value, prefix string) error {
	var errs []error
	for _, f := range Fields(v.Type()) {
		field := v.FieldByIndex(f.Index)
		switch {
		case field.IsZero() && f.Optional && f.Default == "":
		case field.IsZero() && (f.Type == TableType || f.Type == ModelType):
			errs = append(errs, finding.MissingArgument.Invalidf(prefix+f.Name, "%s is required.", prefix+f.Name))
		default:
			errs = append(errs, f.checkLimits(field, prefix+f.Name))
		}
		if other := f.OtherForm; other != nil {
			errs = append(errs, other.checkLimits(v.FieldByIndex(other.Index), prefix+f.Name))
		}
	}
	return errors.Join(errs...)
}

func (f *Field) checkLimits(v reflect.Value, name string) error {
	switch t := v.Type(); {
	case t == TableType || (t.Kind() == reflect.Pointer && v.IsNil()):
	case t.Kind() == reflect.Pointer:
		return f.checkLimits(v.Elem(), name)
	case t.Kind() == reflect.Slice || t.Kind() == reflect.Map:
		for key, item := range v.Seq2() {
			if err := f.checkLimits(item, fmt.Sprintf("%s[%v]", name, key)); err != nil {
				return err
			}
		}
	case IsObject(t):
		return CheckLimits(v, name+".")
	default:
		if fault := f.Violation(v); fault != "" {
			return finding.OutOfRange.Invalidf(name, "%s is %s.", name, fault)
		}
	}
	return nil
}
