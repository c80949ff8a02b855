package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/finding"
)

// loadFlags are the flags of the commands that load a pipeline.
type loadFlags struct {
	vars, varFiles []string
}

func (f *loadFlags) add(cmd *cobra.Command) {
	cmd.Args = cobra.MaximumNArgs(1)
	cmd.ValidArgsFunction = completeFolders
	cmd.Flags().StringArrayVar(&f.vars, "var", nil, "set a variable: name=value")
	cmd.Flags().StringArrayVar(&f.varFiles, "var-file", nil, "set variables from an HCL or JSON file")
}

func (f *loadFlags) options() ([]hcl.Option, error) {
	var all []hcl.Option
	for _, path := range f.varFiles {
		all = append(all, hcl.VarFile(path))
	}
	for _, v := range f.vars {
		name, text, ok := strings.Cut(v, "=")
		if !ok {
			return nil, finding.WrongUsage.Invalidf("", "--var needs name=value, but got %q.", v)
		}
		all = append(all, hcl.Var(strings.TrimSpace(name), text))
	}
	return all, nil
}

// load reads the pipeline in the folder that args or --dir names, and prints its warnings.
func (a *app) load(f *loadFlags, args []string) (*hcl.Pipeline, error) {
	if err := a.takeDir(args); err != nil {
		return nil, err
	}
	options, err := f.options()
	if err != nil {
		return nil, err
	}
	p, err := hcl.Load(a.dir, a.Kinds, options...)
	if err == nil {
		a.caution(engine.Unseal(p).Warnings())
	}
	return p, err
}
