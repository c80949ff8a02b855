// Command dist makes the archives of a release, in dist/. Run it at the top of
// a clone. Its arguments choose platforms, such as windows/amd64; without any
// it builds them all.
//
// One commit and one version of Go always give the same bytes.
package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

var platforms = []string{"darwin/amd64", "darwin/arm64", "linux/amd64", "linux/arm64", "windows/amd64", "windows/arm64"}

const outputDir = "dist"

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "dist:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	chosen, err := choose(args)
	if err != nil {
		return err
	}
	if err := fixEnvironment(); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "pecten-dist-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	src, err := checkOut(filepath.Join(scratch, "source"))
	if err != nil {
		return err
	}
	var archives []file
	for _, platform := range chosen {
		archive, err := makeArchive(src, platform, scratch)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		archives = append(archives, archive)
		fmt.Println(archive.name)
	}
	return replaceOutput(append(archives, checksums(archives)))
}

// choose returns the platforms that the arguments name, always in the same order.
func choose(args []string) ([]string, error) {
	if len(args) == 0 {
		return platforms, nil
	}
	for _, arg := range args {
		if !slices.Contains(platforms, arg) {
			return nil, fmt.Errorf("%q is not a platform; choose among %s", arg, strings.Join(platforms, ", "))
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(args))), nil
}

func makeArchive(src source, platform, scratch string) (file, error) {
	b, err := src.compile(platform, scratch)
	if err != nil {
		return file{}, err
	}
	files, err := contents(src, b)
	if err != nil {
		return file{}, err
	}
	folder := fmt.Sprintf("pecten-%s-%s-%s", b.Main.Version, b.OS, b.Arch)
	if b.OS == "windows" {
		return zipOf(folder, files, b.committed)
	}
	return tarOf(folder, files, b.committed)
}

// replaceOutput also removes older archives, so that SHA256SUMS lists all that the folder contains.
func replaceOutput(files []file) error {
	err := errors.Join(os.RemoveAll(outputDir), os.Mkdir(outputDir, 0o777))
	for _, f := range files {
		err = errors.Join(err, os.WriteFile(filepath.Join(outputDir, f.name), f.data, 0o666))
	}
	return err
}
