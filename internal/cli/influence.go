package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/audit/influence"
	"github.com/pecten-engine/pecten/internal/finding"
)

// screenful is how many assumptions the text and the chart show without --top.
const screenful = 25

func (a *app) influenceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "influence OUTPUT", Short: "Rank the assumptions that an output depends on most",
		Example: `  pecten influence biomass --top 10 --chart tornado.svg
  pecten influence biomass --only var.m_ma,local.extra_cv`,
		Args: cobra.ExactArgs(1), ValidArgsFunction: a.completeOutputs,
	}
	ref := a.runFlag(cmd)
	replayer := a.replayFlags(cmd)
	flags := cmd.Flags()
	only := flags.StringArray("only", nil, "move only these assumptions, or those inside them, such as var.m_ma,stage.fit")
	top := flags.Int("top", 0, "list only the first so many; 0 for all (default 25, or all with --json)")
	chart := flags.String("chart", "", "also write the tornado chart to this SVG file")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		opt := influence.Options{Top: *top}
		if *top < 0 {
			return finding.WrongUsage.Invalidf("", "--top is %d, and cannot be negative.\nGive a count, or 0 for all.", *top)
		}
		if !flags.Changed("top") && !a.json {
			opt.Top = screenful
		}
		for _, list := range *only { // a StringSlice flag would parse the quotes in a name as CSV
			for name := range strings.SplitSeq(list, ",") {
				opt.Only = append(opt.Only, strings.TrimSpace(name))
			}
		}
		a.caution(misnamedChart(*chart))
		c, r, err := a.openRun(*ref)
		if err != nil {
			return err
		}
		c, release, err := c.Borrow(a.ctx)
		if err != nil {
			return err
		}
		defer release()
		progress := a.newProgress()
		opt.Progress = progress.count
		ranking, err := influence.Rank(a.ctx, replayer(c), r, args[0], opt)
		progress.end()
		if err != nil {
			return err
		}
		if err := printEither(a, ranking, ranking.Text); err != nil {
			return err
		}
		if *chart == "" {
			return nil
		}
		return writeChart(*chart, ranking.Chart())
	}
	return cmd
}

// count shows progress through a list of assumptions.
func (p *progress) count(name string, done, total int) {
	if done == 1 { // a ranking may make a second pass, which gets a new bar
		p.end()
		p.Begin(total)
	}
	if p.bar == nil {
		p.log.Info().Msgf("%d/%d %s", done, total, name)
		return
	}
	p.running = map[string]int{name: 0}
	p.describe()
	_ = p.bar.Add(1)
}

func (a *app) completeOutputs(*cobra.Command, []string, string) (completions, cobra.ShellCompDirective) {
	var names completions
	if _, r, err := a.openRun(""); err == nil {
		for _, o := range r.Outputs {
			names = append(names, o.Name)
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
