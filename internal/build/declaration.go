package build

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"strconv"
	"strings"
)

// declaration is a package's function or variable.
type declaration struct {
	ast.Node
	name       string // a method's starts with a dot
	isVariable bool
	names      map[string]bool   // the identifiers in it
	imports    map[string]string // of its file, by name
}

func (d declaration) mentions(other declaration) bool {
	return d.names[strings.TrimPrefix(other.name, ".")]
}

func (t *tree) declarations(folder string, wanted func(file) bool) (all []declaration) {
	t.each(folder, func(f file) {
		if !isGo(f.path) || !wanted(f) {
			return
		}
		syntax, _ := parser.ParseFile(token.NewFileSet(), f.path, f.data, parser.SkipObjectResolution) // it has been compiled
		imports := map[string]string{}
		for _, spec := range syntax.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			name := path.Base(imported)
			if spec.Name != nil {
				name = spec.Name.Name
			} else if strings.Trim(name, "0123456789") == "v" {
				name = path.Base(path.Dir(imported))
			}
			imports[name] = imported
		}
		add := func(node ast.Node, name string, isVariable bool) {
			d := declaration{node, name, isVariable, map[string]bool{}, imports}
			for n := range ast.Preorder(node) {
				if id, ok := n.(*ast.Ident); ok {
					d.names[id.Name] = true
				}
			}
			all = append(all, d)
		}
		for _, decl := range syntax.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				add(decl, map[bool]string{true: "."}[decl.Recv != nil]+decl.Name.Name, false)
			case *ast.GenDecl:
				for _, spec := range decl.Specs {
					if value, ok := spec.(*ast.ValueSpec); ok && decl.Tok == token.VAR {
						for _, name := range value.Names {
							add(value, name.Name, true)
						}
					}
				}
			}
		}
	})
	return all
}

// effects reports what a declaration calls or assigns to; imported is empty for a
// name of its own package. A function that it only passes on has not run.
func (d declaration) effects(report func(imported, name string, assigned bool)) {
	touch := func(target ast.Expr, assigned bool) {
		var names []string
		for n := range ast.Preorder(target) {
			if id, ok := n.(*ast.Ident); ok && len(names) < 2 {
				names = append(names, id.Name)
			}
		}
		if len(names) == 2 && d.imports[names[0]] != "" {
			report(d.imports[names[0]], names[1], assigned)
		} else if len(names) > 0 && !assigned {
			report("", names[0], false)
		}
	}
	passed := map[ast.Node]bool{}
	ast.Inspect(d.Node, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.CallExpr:
			touch(n.Fun, false)
			for _, argument := range n.Args {
				_, passed[argument] = argument.(*ast.FuncLit)
			}
		case *ast.AssignStmt:
			for _, target := range n.Lhs {
				touch(target, true)
			}
		}
		return !passed[n]
	})
}
