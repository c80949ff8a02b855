// Command write saves the simulated files in the examples folder given as its
// argument. Run it with go generate ./stages/internal/simulate.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/pecten-engine/pecten/stages/internal/simulate"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: write EXAMPLES")
	}
	files, err := simulate.Files(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(os.Args[1], name), data, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
