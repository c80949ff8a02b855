package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/engine/unpack"
	"github.com/pecten-engine/pecten/internal/words"
)

func (a *app) unpackCommand() *cobra.Command {
	return &cobra.Command{
		Use: "unpack ARCHIVE DIR", Short: "Write an archive's pipeline and inputs in a new folder, to work on", Args: cobra.ExactArgs(2),
		RunE: func(_ *cobra.Command, args []string) error { return a.unpack(args[0], args[1]) },
	}
}

func (a *app) unpack(path, dir string) error {
	archive, err := store.OpenArchive(path)
	if err != nil {
		return err
	}
	defer func() { _ = archive.Close() }()
	snapshot, err := archive.Snapshot()
	if err != nil {
		return err
	}
	folder, err := unpack.Write(archive.Record, snapshot, dir)
	if err != nil {
		return err
	}
	a.caution(archive.Record.Failure())
	a.caution(folder.Warnings)
	return printEither(a, folder, func() string { return unpackedText(folder, dir) })
}

func unpackedText(f *unpack.Folder, dir string) string {
	command := "pecten run " + pathArgument(f.Dir, "DIR")
	text := fmt.Sprintf("Wrote %s of run %s in %s.\n", words.Count(len(f.Files), "file"), f.Run, dir)
	if f.VarFile != "" {
		command += " --var-file " + pathArgument(f.VarFile, "FILE")
		text += "That run set some variables, so you need their file to get its numbers.\n"
	}
	return text + "Read the HCL first: a command stage starts any program with your rights. Then: " + command + "\n"
}
