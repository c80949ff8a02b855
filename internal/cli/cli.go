// Package cli is the command line: flags, printing and exit codes. Each command
// has a file.
package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pecten-engine/pecten/catalog"
	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Setup is what a program gives the command line.
type Setup struct {
	Kinds          []*pipeline.Kind
	Program        build.Program
	Examples       fs.FS // has a folder examples/NAME for each example
	Stdout, Stderr io.Writer
}

// app is one call of the command line.
type app struct {
	Setup
	ctx       context.Context
	log       zerolog.Logger
	started   bool              // the command line was understood
	printed   bool              // JSON has been written
	comparing bool              // the command takes two runs, whose labels may well be in two folders
	cautions  graph.Diagnostics // the warnings that [app.caution] has printed

	// The flags that every command has.
	dir, catalogDir string
	json, verbose   bool
}

// Run runs one command and returns its exit code.
func Run(ctx context.Context, setup Setup, args []string) (code int) {
	setup.Stdout = filtered{setup.Stdout, words.PrintableLines}
	setup.Stderr = filtered{setup.Stderr, words.PrintableLines}
	a := &app{Setup: setup, ctx: ctx}
	defer func() {
		if r := recover(); r != nil {
			a.log.Debug().Msg(string(debug.Stack()))
			code = a.exit(finding.Defect.Failf("There is a defect in Pecten (%v).\nPlease report it, with the log from --verbose.", r))
		}
	}()
	args, err := expandArgsFile(args)
	if err != nil {
		return a.exit(err)
	}
	root := &cobra.Command{
		Use: "pecten", Short: "Run stock assessments that are declared in HCL",
		SilenceErrors: true, SilenceUsage: true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			a.caution(repeatedFlags(cmd, args))
			return a.start()
		},
	}
	flags := root.PersistentFlags()
	flags.StringVar(&a.dir, "dir", ".", "the pipeline's folder")
	flags.StringVar(&a.catalogDir, "catalog", "", "the catalog's folder (default .pecten in the pipeline's)")
	flags.BoolVar(&a.json, "json", false, "print JSON")
	flags.BoolVarP(&a.verbose, "verbose", "v", false, "log more")
	_ = errors.Join(root.MarkPersistentFlagDirname("dir"), root.MarkPersistentFlagDirname("catalog"))
	root.AddCommand(
		a.runCommand(), a.planCommand(), a.validateCommand(), a.fmtCommand(), a.graphCommand(),
		a.showCommand(), a.whyCommand(), a.runsCommand(), a.diffCommand(), a.bridgeCommand(), a.influenceCommand(),
		a.verifyCommand(), a.exportCommand(), a.importCommand(), a.unpackCommand(), a.gcCommand(), a.labelCommand(),
		a.describeCommand(), a.explainCommand(), a.initCommand(), a.fetchCommand(), a.versionCommand(), a.workCommand(),
	)
	root.SetArgs(append([]string{}, args...)) // given nil, cobra would read os.Args
	root.SetOut(a.Stdout)
	root.SetErr(a.Stderr)
	cmd, err := root.ExecuteC()
	if err != nil && !a.started {
		err = finding.WrongUsage.Invalidf("", "%s\nSee `%s --help`.", usageProblem(err), cmd.CommandPath())
	}
	return a.exit(err)
}

// usageProblem words an error from parsing the command line.
func usageProblem(err error) string {
	invalid, isInvalidValue := errors.AsType[*pflag.InvalidValueError](err)
	number, isNumberError := errors.AsType[*strconv.NumError](err)
	if !isInvalidValue || !isNumberError {
		return err.Error()
	}
	wanted := map[string]string{"ParseBool": "true or false", "ParseUint": "a whole number, 0 or more", "ParseInt": "a whole number"}
	return fmt.Sprintf("--%s is %q, but must be %s.", invalid.GetFlag().Name, invalid.GetValue(), cmp.Or(wanted[number.Func], "a number"))
}

// start prepares the output and the log, once the flags have been parsed.
func (a *app) start() error {
	a.started = true
	if a.json {
		a.Stdout = a.jsonOut()
	}
	level := zerolog.InfoLevel
	if a.verbose {
		level = zerolog.DebugLevel
	}
	console := zerolog.ConsoleWriter{Out: zerolog.SyncWriter(a.Stderr), NoColor: true, TimeFormat: time.TimeOnly}
	a.log = zerolog.New(console).Level(level).With().Timestamp().Logger()
	return cmp.Or(checkFolderName(a.dir), checkFolderName(a.catalogDir), engine.CheckKinds(a.Kinds))
}

// The exit codes.
const (
	exitFailed      = 1
	exitInvalid     = 2
	exitInterrupted = 130
)

// errSilent fails a command that has already said why.
var errSilent = errors.New("failed")

// exit prints an error and is the one place that maps errors to exit codes.
func (a *app) exit(err error) int {
	switch {
	case err == nil:
		return 0
	case a.ctx.Err() != nil:
		fmt.Fprintln(a.Stderr, "Interrupted. The stages that finished are cached.")
		return exitInterrupted
	case errors.Is(err, errSilent):
		return exitFailed
	}
	if _, isDamage := errors.AsType[*store.Damage](err); isDamage {
		err = store.Damaged.Failf("%v.", err)
	}
	diags := graph.ErrorsOf(err)
	a.report(diags)
	if a.json && !a.printed {
		_ = printJSON(a, map[string]graph.Diagnostics{"diagnostics": diags})
	}
	if diags.Has(graph.Invalid) {
		return exitInvalid
	}
	return exitFailed
}

// The terminal shows only this many diagnostics, and the texts of this many subjects of
// one warning. The JSON and the report contain them all.
const (
	maxDiagnostics = 100
	maxSubjects    = 4
)

func (a *app) report(diags graph.Diagnostics) {
	diags = diags.Folded(maxSubjects)
	for _, d := range diags[:min(len(diags), maxDiagnostics)] {
		fmt.Fprintf(a.Stderr, "%v\n", d)
	}
	if len(diags) > maxDiagnostics {
		fmt.Fprintf(a.Stderr, "There are %d more; --json prints them all.\n", len(diags)-maxDiagnostics)
	}
}

func printJSON[T any](a *app, v T) error {
	a.printed = true
	e := json.NewEncoder(a.jsonOut())
	e.SetIndent("", "  ")
	e.SetEscapeHTML(false)
	return e.Encode(v)
}

// printEither prints v with --json, and otherwise its text.
func printEither[T any](a *app, v T, text func() string) error {
	if a.json {
		return printCautioned(a, v)
	}
	_, err := fmt.Fprint(a.Stdout, text())
	return err
}

// takeDir lets a command's argument stand for --dir.
func (a *app) takeDir(args []string) error {
	if len(args) == 0 {
		return nil
	}
	if a.dir != "." && filepath.Clean(a.dir) != filepath.Clean(args[0]) {
		return finding.WrongUsage.Invalidf("", "--dir is %s, but the argument is %s. Give one.", a.dir, args[0])
	}
	a.dir = args[0]
	return checkFolderName(a.dir)
}

// checkFolderName explains a quote in a folder's name on Windows, where no name can contain one.
func checkFolderName(dir string) error {
	if runtime.GOOS != "windows" || !strings.Contains(dir, `"`) {
		return nil
	}
	return finding.WrongUsage.Invalidf("", "The folder is %s, because Windows takes \\\" for a quote inside an argument.\nRemove the backslash before the closing quote.", dir)
}

func (a *app) openCatalog() (*store.Catalog, error) {
	c, err := catalog.Open(cmp.Or(a.catalogDir, filepath.Join(a.dir, ".pecten")))
	if err != nil {
		return nil, err
	}
	return engine.Unseal(c).For(a.dir), nil
}

func (a *app) openRun(ref string) (*store.Catalog, *store.Record, error) {
	c, err := a.openCatalog()
	if err != nil {
		return nil, nil, err
	}
	r, err := a.findRun(c, ref)
	return c, r, err
}

func (a *app) runFlag(cmd *cobra.Command) *string {
	ref := cmd.Flags().String("run", "", "the run's ID or label (default the latest)")
	_ = cmd.RegisterFlagCompletionFunc("run", a.completeRuns)
	return ref
}

// oneOf checks the value of a flag that has a few choices.
func oneOf(flag, value string, choices ...string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return finding.WrongUsage.Invalidf("", "--%s is %q, but must be one of %s.", flag, value, strings.Join(choices, ", "))
}

// startHashingCode computes the code's digest while the pipeline loads. The
// digest is computed once, and its next user gets the result or the error.
func (a *app) startHashingCode() {
	go func() { _, _ = a.Program.Info() }()
}
