package command

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// run runs the program in a new folder, and reads back its results. The folder
// is removed, unless the program fails.
func run(env *pipeline.Env, a Args) (Result, error) {
	if err := checkKey(&a); err != nil {
		return Result{}, err
	}
	f, err := newFolder()
	if err != nil {
		return Result{}, err
	}
	result, err := f.run(env, &a)
	log := f.readLog()
	interrupted := env.Context().Err() != nil
	if err != nil && !interrupted {
		// The error keeps its code, but is always a failure of the program and not a wrong argument.
		p := pipeline.Problems(err)[0]
		logTail := words.Enclose("\nThe end of its log:\n", words.Tail(log, 20), "")
		detail := fmt.Sprintf("%s%s\nIts folder and whole log are kept in %s.", words.Join("\n", p.Detail, otherSystemAdvice(&a)), logTail, f.base)
		return Result{}, &pipeline.Problem{Code: p.Code, Summary: p.Summary, Detail: detail}
	}
	for line := range strings.Lines(log) {
		result.Log = append(result.Log, Line{strings.TrimRight(line, "\r\n")})
	}
	_ = disk.RemoveAll(f.base) // the results are in memory, so a file that cannot be deleted does no harm
	return result, err
}

func (f folder) run(env *pipeline.Env, a *Args) (Result, error) {
	if err := f.fill(a); err != nil {
		return Result{}, err
	}
	if err := f.execute(env.Context(), a, a.Program.Name, f.executable(a)); err != nil {
		return Result{}, err
	}
	return f.collect(env, a)
}

// checkKey refuses a call whose results would depend on something that is not in
// its key: an undeclared file, or a program that has changed since it was hashed.
func checkKey(a *Args) error {
	for _, arg := range a.Args {
		if info, err := os.Stat(arg); filepath.IsAbs(arg) && err == nil && info.Mode().IsRegular() {
			return outsideFolder.Invalidf("args",
				"%s is outside the stage's folder, so a change to it would not rerun the stage.\nList it in files, and use its name there in args.", arg)
		}
	}
	if a.Program.Stored != "" {
		return nil
	}
	data, err := os.ReadFile(a.Program.Path)
	if err != nil || pipeline.HashBytes(data) != a.Program.Hash {
		return programChanged.Failf("%s has changed since the run began.\nRun again.", a.Program.Path)
	}
	return nil
}

// folder is where one command runs.
type folder struct {
	base string // contains the others
	dir  string // the program's working folder
	tmp  string // its HOME and TMPDIR
	log  string // the file that gets what it prints
}

// newFolder puts the log and the temporary files beside the program's folder, not in it.
func newFolder() (folder, error) {
	base, err := os.MkdirTemp("", "pecten-command-")
	return folder{
		base: base,
		dir:  filepath.Join(base, "work"),
		tmp:  filepath.Join(base, "tmp"),
		log:  filepath.Join(base, "log.txt"),
	}, folderError(err)
}

// folderError gives a code to an error of the file system. It is nil if err is.
func folderError(err error) error {
	if err == nil {
		return nil
	}
	return noFolder.Failf("The folder for the program cannot be prepared: %v.\nCheck that the temporary folder exists and has free space.", err)
}

// executable is the program, or the copy of it that an earlier run stored.
func (f folder) executable(a *Args) string {
	if a.Program.Stored == "" {
		return a.Program.Path
	}
	return filepath.Join(f.base, "bin", disk.ProgramName(filepath.Base(a.Program.Path), []byte(a.Program.Stored)))
}

// fill makes the folders, and writes the files and tables that the program is given.
func (f folder) fill(a *Args) error {
	errs := []error{os.Mkdir(f.dir, 0o777), os.Mkdir(f.tmp, 0o777)}
	write := func(name string, data []byte) {
		// A child that another stage forks now would inherit the open file, and a
		// file that is open for writing cannot be run.
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
		name = filepath.Join(f.dir, name)
		errs = append(errs, os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, data, 0o777))
	}
	if a.Program.Stored != "" {
		stored, _ := filepath.Rel(f.dir, f.executable(a))
		write(stored, []byte(a.Program.Stored))
	}
	for name, file := range a.Files {
		write(name, file.Data)
	}
	for name, t := range a.Tables {
		if filepath.Ext(name) == ".csv" {
			write(name, tabular.CSV(t, false))
			continue
		}
		data, err := t.Arrow()
		errs = append(errs, err)
		write(name, data)
	}
	return folderError(errors.Join(errs...))
}

// collect reads the tables and files that the program must have left.
func (f folder) collect(env *pipeline.Env, a *Args) (Result, error) {
	root, err := os.OpenRoot(f.dir) // follows no link out of the folder
	if err != nil {
		return Result{}, noResult.Failf("The folder of %s cannot be read: %v.\nThe program must leave its folder in place.", a.Program.Name, err)
	}
	defer func() { _ = root.Close() }()

	if err := checkDistinct(root, a); err != nil {
		return Result{}, err
	}
	r := Result{Tables: map[string]*pipeline.Table{}, Files: map[string]pipeline.File{}}
	for _, t := range a.Results {
		data, err := readResult(root, t.File, a.Program.Name)
		if err != nil {
			return Result{}, err
		}
		file := tabular.File{Name: t.File, Data: data, Open: root.ReadFile}
		options := tabular.Options{
			Types: t.Types, Units: t.Units, Table: t.Table,
			Missing: tabular.Missing{tabular.OtherColumns: t.Missing},
		}
		table, remarks, err := tabular.Read([]tabular.File{file}, options)
		if err != nil {
			return Result{}, err
		}
		r.Tables[t.Name] = table
		for _, found := range finding.In(remarks) {
			found.Subject = words.Join(" ", t.Name, found.Subject) // two tables may have the same finding
			env.Report(found)
		}
		for _, note := range remarks.Notes {
			env.Notef("%s", note)
		}
	}
	for _, name := range a.Keep {
		data, err := readResult(root, name, a.Program.Name)
		if err != nil {
			return Result{}, err
		}
		r.Files[name] = pipeline.File{Name: path.Base(name), Data: data}
	}
	return r, nil
}

// readResult reads one file that the program must have written.
func readResult(root *os.Root, name, program string) ([]byte, error) {
	switch info, err := root.Stat(name); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, noResult.Failf("%s ended without an error, but did not write %s.\nCheck the name of the file, and the program's log.", program, name)
	case err != nil || !info.Mode().IsRegular() || info.Size() > tabular.MaxBytes:
		return nil, noResult.Failf("%s is not a file of at most %s in the folder.\nMake %s write an ordinary file, and not a folder or a link.", name, tabular.MaxBytesText, program)
	}
	data, err := root.ReadFile(name)
	if err != nil {
		return nil, noResult.Failf("%s cannot be read: %v.\nCheck the permissions that %s gives it.", name, err, program)
	}
	return data, nil
}
