package main

import (
	"fmt"
	"go/types"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"
)

// userOfAll writes a package that uses every exported name of the module in
// root, and every field and method that those reach through internal types.
func userOfAll(root string) ([]byte, error) {
	loaded, err := packages.Load(&packages.Config{Dir: root, Mode: packages.NeedName | packages.NeedTypes}, "./...")
	if err != nil {
		return nil, err
	}
	u := &user{imports: map[string]string{}}
	for _, p := range loaded {
		if len(p.Errors) > 0 {
			return nil, p.Errors[0]
		}
		if p.Name == "main" || isInternal(p.Types) {
			continue
		}
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() && !isGeneric(object.Type()) {
				expr := u.qualifier(p.Types) + "." + name
				if _, isType := object.(*types.TypeName); isType {
					u.members("(*new("+expr+"))", object.Type(), 0)
				} else {
					u.use(expr, object.Type(), 0)
				}
			}
		}
	}
	head := "package all\n"
	for path, name := range u.imports {
		head += fmt.Sprintf("import %s %q\n", name, path)
	}
	return []byte(head + "func _() {\n" + u.body.String() + "}\n"), nil
}

type user struct {
	imports map[string]string // names by path
	body    strings.Builder
}

func (u *user) qualifier(p *types.Package) string {
	if u.imports[p.Path()] == "" {
		u.imports[p.Path()] = p.Name() + strconv.Itoa(len(u.imports))
	}
	return u.imports[p.Path()]
}

// use asserts an expression's type if an outside program can name it, and otherwise uses its parts.
func (u *user) use(expr string, t types.Type, depth int) {
	if basic, ok := t.(*types.Basic); (!ok || basic.Info()&types.IsUntyped == 0) && canName(t) {
		fmt.Fprintf(&u.body, "var _ %s = %s\n", types.TypeString(t, u.qualifier), expr)
		return
	}
	fmt.Fprintf(&u.body, "_ = %s\n", expr)
	if depth < 8 {
		u.members(expr, t, depth+1)
	}
}

func (u *user) members(expr string, t types.Type, depth int) {
	for method := range types.NewMethodSet(t).Methods() {
		if method.Obj().Exported() {
			u.use(expr+"."+method.Obj().Name(), method.Type(), depth)
		}
	}
	switch t := t.Underlying().(type) {
	case *types.Pointer:
		u.use("(*"+expr+")", t.Elem(), depth)
	case *types.Slice:
		u.use(expr+"[0]", t.Elem(), depth)
	case *types.Struct:
		for field := range t.Fields() {
			if field.Exported() {
				u.use(expr+"."+field.Name(), field.Type(), depth)
			}
		}
	}
}

var unexported = regexp.MustCompile(`§\.\p{Ll}|struct\{`)

func canName(t types.Type) bool {
	internal := false
	text := types.TypeString(t, func(p *types.Package) string {
		internal = internal || isInternal(p)
		return "§"
	})
	return !internal && !unexported.MatchString(text)
}

func isInternal(p *types.Package) bool { return strings.Contains(p.Path()+"/", "/internal/") }

// isGeneric types and functions are left to apidiff.
func isGeneric(t types.Type) bool {
	generic, ok := t.(interface{ TypeParams() *types.TypeParamList })
	return ok && generic.TypeParams().Len() > 0
}
