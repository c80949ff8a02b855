// Command style reports Go statements that do several things on one line. No
// standard linter has these checks. Its arguments are folders to search.
package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	log.SetFlags(0)
	faults := 0
	for _, folder := range os.Args[1:] {
		err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, ".go") {
				return err
			}
			found, err := checkFile(path, nil)
			for _, fault := range found {
				fmt.Println(fault)
			}
			faults += len(found)
			return err
		})
		if err != nil {
			log.Fatal(err)
		}
	}
	if faults > 0 {
		log.Fatalf("%d statements should be written as one step on each line", faults)
	}
}

// checkFile lists the faults in a file, each with its place. If text is nil, the file is read.
func checkFile(path string, text []byte) (faults []string, err error) {
	if text == nil {
		if text, err = os.ReadFile(path); err != nil {
			return nil, err
		}
	}
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, path, text, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	for node := range ast.Preorder(file) {
		if fault := faultOf(node); fault != "" {
			faults = append(faults, fmt.Sprintf("%v: %s", positions.Position(node.Pos()), fault))
		}
	}
	return faults, nil
}
