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

// parse reads loops.go. It returns the functions without a result as the loops, and keeps the others to inline.
func parse(dir string) (p *program, loops []*ast.FuncDecl) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, filepath.Join(dir, "loops.go"), nil, parser.ParseComments)
	if err != nil {
		log.Fatal(err)
	}
	p = &program{info: types.Info{Types: map[ast.Expr]types.TypeAndValue{}}, inlined: map[string]*ast.FuncDecl{}}
	config := types.Config{Importer: knownMath{files}}
	if _, err := config.Check("vector", files, []*ast.File{file}, &p.info); err != nil {
		log.Fatal(err)
	}
	for _, d := range file.Decls {
		f, isFunction := d.(*ast.FuncDecl)
		switch {
		case !isFunction:
		case f.Type.Results == nil:
			loops = append(loops, f)
		default:
			p.inlined[f.Name.Name] = f
		}
	}
	return p, loops
}

// generate gives the text of each generated file, by name.
func generate(dir string) map[string][]byte {
	p, loops := parse(dir)

	const combine = "func combineWide(sums *[Width]float64, rows []float64, stride int, weights []float64)"
	assembly := header + "#include \"textflag.h\"\n" + combineAssembly()
	exported := header + "package vector\n"
	declared := exported + "import \"golang.org/x/sys/cpu\"\nvar wide = cpu.X86.HasAVX2 && cpu.X86.HasFMA\n\n//go:noescape\n" + combine + "\n"
	absent := header + "//go:build !amd64\n\npackage vector\nconst wide = false\n" + combine + " {}\n"
	for _, f := range loops {
		name := f.Name.Name
		signature := strings.TrimPrefix(types.ExprString(f.Type), "func")
		assembly += p.assemble(f)
		exported += chooser(f, signature)
		declared += fmt.Sprintf("\n//go:noescape\nfunc %sWide%s\n", name, signature)
		absent += fmt.Sprintf("\nfunc %sWide%s {}\n", name, signature)
	}
	texts := map[string][]byte{"wide_amd64.s": []byte(assembly + p.data())}
	for name, text := range map[string]string{"choose.go": exported, "wide_amd64.go": declared, "wide_other.go": absent} {
		formatted, err := format.Source([]byte(text))
		if err != nil {
			log.Fatal(err)
		}
		texts[name] = formatted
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
	return strings.NewReplacer(
		"$doc", doc,
		"$exported", capital(f.Name.Name),
		"$signature", signature,
		"$short", strings.Join(short, " || "),
		"$loop", f.Name.Name,
		"$arguments", strings.Join(append(vectors, numbers...), ", "),
	).Replace(`
// $doc
func $exported$signature {
	if $short {
		panic(tooShort)
	}
	if wide {
		$loopWide($arguments)
		return
	}
	$loop($arguments)
}
`)
}
