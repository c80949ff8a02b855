package cli

import (
	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/report/figure"
)

func (a *app) bridgeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "bridge [A [B]]", Short: "Show how much each change from run A to run B moved each output",
		Args: cobra.MaximumNArgs(2), ValidArgsFunction: a.completeRuns,
	}
	replayer := a.replayFlags(cmd)
	flags := cmd.Flags()
	opt := audit.BridgeOptions{OnTrial: func(change string) { a.log.Info().Msg("applying " + change) }}
	flags.StringSliceVar(&opt.Order, "order", nil, "changes to apply first, such as var.m_ma,input.landings:new; or average, for the mean over all orders")
	flags.StringSliceVar(&opt.Outputs, "output", nil, "outputs to bridge (default all that are numbers)")
	chart := flags.String("chart", "", "also write the waterfall chart to this SVG file")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		a.caution(misnamedChart(*chart))
		c, from, to, err := a.openPair(args)
		if err != nil {
			return err
		}
		c, release, err := c.Borrow(a.ctx)
		if err != nil {
			return err
		}
		defer release()
		now, err := a.Program.Info()
		if err != nil {
			return err
		}
		for _, r := range []*store.Record{from, to} {
			a.caution(audit.OtherBuild(r, now, "Any difference that this makes is a step of its own."))
		}
		bridge, err := replayer(c).Bridge(a.ctx, from, to, opt)
		if err != nil {
			return err
		}
		if err := printEither(a, bridge, bridge.Text); err != nil {
			return err
		}
		if *chart == "" {
			return nil
		}
		return writeWaterfall(*chart, bridge)
	}
	return cmd
}

func writeWaterfall(path string, bridge *audit.Bridge) error {
	waterfall, err := bridge.Waterfall()
	if err != nil {
		return err
	}
	drawings, err := figure.Draw(waterfall.Figure, waterfall.Tables, "")
	if err != nil {
		return err
	}
	return writeChart(path, drawings[0].SVG)
}
