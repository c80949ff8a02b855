package decode

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
)

// CheckNames reports the arguments and blocks that match no field, apart from those
// that skip names. It returns the names of the fields that they were probably meant for.
func (d *Decoder) CheckNames(body *hclsyntax.Body, fields []schema.Field, skip []string) (meant []string) {
	check := func(name string, writtenAs schema.Role, at hcl.Range) {
		switch role := roleOf(fields, name); {
		case role == writtenAs, slices.Contains(skip, name):
		case role == schema.Block:
			d.Refuse(at, finding.WrongBlock, "%s is a block.\nWrite %[1]s { … }, without an equals sign.", name)
			meant = append(meant, name)
		case role != "":
			d.Refuse(at, finding.WrongBlock, "%s is an argument.\nWrite %[1]s = { … }, with an equals sign.", name)
			meant = append(meant, name)
		default:
			known := slices.Concat(skip, preferredNames(fields))
			d.unknownName(name, writtenAs, at, known)
			if nearest := words.Nearest(name, known); body.Attributes[nearest] == nil {
				meant = append(meant, nearest)
			}
		}
	}
	for _, a := range syntax.Attributes(body) {
		check(a.Name, schema.Argument, a.NameRange)
	}
	for _, b := range body.Blocks {
		check(syntax.BlockType(b), schema.Block, b.DefRange())
	}
	return meant
}

func (d *Decoder) unknownName(name string, writtenAs schema.Role, at hcl.Range, known []string) {
	noun := "argument"
	if writtenAs == schema.Block {
		noun = "block"
	}
	hint := words.Suggest(name, known)
	if hint == "" {
		hint = " The names here are " + words.List(known, 40) + "."
	}
	d.Refuse(at, finding.UnknownArgument, "There is no %s %q here.%s", noun, name, hint)
}

// roleOf is the role of the field that a name in a block's body refers to, or empty if there is none.
func roleOf(fields []schema.Field, name string) (role schema.Role) {
	for i := range fields {
		if f := &fields[i]; f.IsCalled(name) && f.Role != schema.Label {
			role = f.Role
		}
	}
	return role
}

// preferredNames lists the names to suggest. A block's label has none.
func preferredNames(fields []schema.Field) (names []string) {
	for i := range fields {
		if f := &fields[i]; f.Role != schema.Label {
			names = append(names, f.PreferredName())
		}
	}
	return names
}
