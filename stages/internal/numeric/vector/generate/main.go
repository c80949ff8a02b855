// Command generate writes the vector package's assembly, and the functions that
// choose it, from the loops in loops.go. Run it in that package's folder.
package main

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"log"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	for name, text := range generate(".") {
		if err := os.WriteFile(name, text, 0o666); err != nil {
			log.Fatal(err)
		}
	}
}

// knownMath imports as much of package math as loops.go may use.
type knownMath struct{ files *token.FileSet }

func (k knownMath) Import(path string) (*types.Package, error) {
	file, err := parser.ParseFile(k.files, "", `package math
func FMA(x, y, z float64) float64
func RoundToEven(x float64) float64
func Float64bits(x float64) uint64
func Float64frombits(b uint64) float64`, 0)
	if err != nil {
		return nil, err
	}
	return new(types.Config).Check(path, k.files, []*ast.File{file}, nil)
}

const header = "// Code generated from loops.go by go generate. DO NOT EDIT.\n\n"

// generate gives the text of each generated file, by name.
func generate(dir string) map[string][]byte {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, filepath.Join(dir, "loops.go"), nil, parser.ParseComments)
	if err != nil {
		log.Fatal(err)
	}
	p := &program{info: types.Info{Types: map[ast.Expr]types.TypeAndValue{}}, inlined: map[string]*ast.FuncDecl{}}
	if _, err := (&types.Config{Importer: knownMath{files}}).Check("vector", files, []*ast.File{file}, &p.info); err != nil {
		log.Fatal(err)
	}
	var loops []*ast.FuncDecl
	for _, d := range file.Decls {
		if f, ok := d.(*ast.FuncDecl); ok && f.Type.Results == nil {
			loops = append(loops, f)
		} else if ok {
			p.inlined[f.Name.Name] = f
		}
	}

	const combine = "func combineWide(sums *[Width]float64, rows []float64, stride int, weights []float64)"
	assembly := header + "#include \"textflag.h\"\n" + combineAssembly()
	exported := header + "package vector\n"
	declared := exported + "import \"golang.org/x/sys/cpu\"\nvar wide = cpu.X86.HasAVX2 && cpu.X86.HasFMA\n\n//go:noescape\n" + combine + "\n"
	absent := header + "//go:build !amd64\n\npackage vector\nconst wide = false\n" + combine + " {}\n"
	for _, f := range loops {
		name, signature := f.Name.Name, strings.TrimPrefix(types.ExprString(f.Type), "func")
		assembly += p.assemble(f)
		exported += chooser(f, signature)
		declared += fmt.Sprintf("\n//go:noescape\nfunc %sWide%s\n", name, signature)
		absent += fmt.Sprintf("\nfunc %sWide%s {}\n", name, signature)
	}
	texts := map[string][]byte{"wide_amd64.s": []byte(assembly + p.data())}
	for name, text := range map[string]string{"choose.go": exported, "wide_amd64.go": declared, "wide_other.go": absent} {
		if texts[name], err = format.Source([]byte(text)); err != nil {
			log.Fatal(err)
		}
	}
	return texts
}

// parameters are a function's slices, which come first, and its numbers.
func parameters(f *ast.FuncDecl) (vectors, numbers []string) {
	for _, field := range f.Type.Params.List {
		for _, name := range field.Names {
			if _, ok := field.Type.(*ast.ArrayType); ok {
				vectors = append(vectors, name.Name)
			} else {
				numbers = append(numbers, name.Name)
			}
		}
	}
	return vectors, numbers
}

// chooser is the exported function, which checks the lengths that the assembly trusts.
func chooser(f *ast.FuncDecl, signature string) string {
	vectors, numbers := parameters(f)
	var short []string
	for _, v := range vectors[1:] {
		short = append(short, fmt.Sprintf("len(%s) < len(%s)", v, vectors[0]))
	}
	capital := func(s string) string { return strings.ToUpper(s[:1]) + s[1:] }
	doc := strings.ReplaceAll(capital(strings.TrimSpace(f.Doc.Text())), "\n", "\n// ")
	return fmt.Sprintf("\n// %s\nfunc %s%s {\nif %s {\npanic(tooShort)\n}\nif wide {\n%[5]sWide(%[6]s)\nreturn\n}\n%[5]s(%[6]s)\n}\n",
		doc, capital(f.Name.Name), signature, strings.Join(short, " || "), f.Name.Name, strings.Join(append(vectors, numbers...), ", "))
}
