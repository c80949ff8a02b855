// Command write saves the habcam example's data in the folder given as its
// argument. Run it with go generate ./stages/internal/habcamsim.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/pecten-engine/pecten/stages/internal/habcamsim"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: write FOLDER")
	}
	for name, data := range habcamsim.Files() {
		if err := os.WriteFile(filepath.Join(os.Args[1], name), data, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
