package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/files/remote"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// fetched is what fetch prints.
type fetched struct {
	Downloaded  []string          `json:"downloaded"`
	Present     []string          `json:"present"`
	Diagnostics graph.Diagnostics `json:"diagnostics,omitempty"`
}

const (
	maxRetries     = 100     // the limit on --retries
	maxFetchBytes  = 1 << 40 // the limit on --max-bytes
	maxUnreachable = 2       // after this many files find the server unavailable, the rest of the block is not tried
)

func (a *app) fetchCommand() *cobra.Command {
	var f loadFlags
	client := remote.Client{Pause: 500 * time.Millisecond}
	cmd := &cobra.Command{
		Use: "fetch [DIR]", Short: "Download the files that remote blocks list",
		RunE: func(_ *cobra.Command, args []string) error { return a.fetch(client, &f, args) },
	}
	f.add(cmd)
	cmd.Flags().DurationVar(&client.Timeout, "timeout", 30*time.Second, "give up an attempt after this long without a byte")
	cmd.Flags().IntVar(&client.Retries, "retries", 3, "further attempts after a cut connection or a server's error")
	cmd.Flags().Int64Var(&client.MaxBytes, "max-bytes", tabular.MaxBytes, "the largest file to accept")
	return cmd
}

func (a *app) fetch(client remote.Client, f *loadFlags, args []string) error {
	badRetries := client.Retries < 0 || client.Retries > maxRetries
	badMaxBytes := client.MaxBytes < 1 || client.MaxBytes > maxFetchBytes
	if client.Timeout <= 0 || badRetries || badMaxBytes {
		return finding.WrongUsage.Invalidf("", "--timeout must be over 0, --retries from 0 to %d, and --max-bytes from 1 to %d.", maxRetries, int64(maxFetchBytes))
	}
	remotes, err := a.loadRemotes(f, args)
	if err != nil {
		return err
	}
	result := fetched{Downloaded: []string{}, Present: []string{}}
	for _, r := range remotes {
		a.fetchBlock(client, r, &result)
	}
	err = printEither(a, result, func() string {
		if remotes == nil {
			return "The pipeline has no remote block, so there is nothing to fetch.\n"
		}
		return fmt.Sprintf("Downloaded %s; %d already there.\n", words.Count(len(result.Downloaded), "file"), len(result.Present))
	})
	if err := cmp.Or(a.ctx.Err(), err); err != nil {
		return err
	}
	if result.Diagnostics != nil {
		return result.Diagnostics
	}
	return nil
}

func (a *app) loadRemotes(f *loadFlags, args []string) ([]*graph.Remote, error) {
	options, err := f.options()
	if err != nil {
		return nil, err
	}
	if err := a.takeDir(args); err != nil {
		return nil, err
	}
	options = append(options, func(r *source.Request) { r.RemotesOnly = true })
	p, err := hcl.Load(a.dir, a.Kinds, options...)
	if err != nil {
		return nil, err
	}
	return engine.Unseal(p).Remotes, nil
}

// fetchBlock gets one block's files, with a bar on a terminal and a line for each file elsewhere.
func (a *app) fetchBlock(client remote.Client, r *graph.Remote, result *fetched) {
	bar := progressbar.NewOptions(len(r.Files), progressbar.OptionSetVisibility(false))
	out := terminal(a.Stderr)
	onTerminal := out != nil && !a.verbose
	if onTerminal {
		bar = newBar(out, len(r.Files))
	}
	defer func() { _ = bar.Finish() }()
	fail := func(err error) { result.Diagnostics = append(result.Diagnostics, graph.ErrorsOf(err)...) }
	unreachable := 0
	for i, file := range r.Files {
		if a.ctx.Err() != nil {
			return
		}
		if unreachable == maxUnreachable {
			fail(notDownloaded.Failf("The server is not available, so %s (%v) left %s untried.\nRun `pecten fetch` again later.", r.Address, r.Range, words.Count(len(r.Files)-i, "file")))
			return
		}
		name := filepath.Join(r.Into, file.Name)
		client.Progress = func(done, _ int64) {
			bar.Describe(fmt.Sprintf("%-26.26s %7.1f MB", words.Printable(file.Name), float64(done)/1e6))
		}
		client.Retrying = func(err error, wait time.Duration) {
			a.log.Warn().Msgf("trying %s again in %v, as %v", name, wait, err)
		}
		downloaded, err := client.Fetch(a.ctx, r.Into, file)
		switch {
		case err != nil:
			fail(notDownloaded.Failf("%s, of %s (%v), from %s:\n%v.", name, r.Address, r.Range, file.URL, err))
			if remote.Unreachable(err) {
				unreachable++
			}
		case downloaded:
			result.Downloaded = append(result.Downloaded, name)
			unreachable = 0
			if !onTerminal {
				a.log.Info().Msgf("fetched %s (%d of %d)", name, i+1, len(r.Files))
			}
		default:
			result.Present = append(result.Present, name)
		}
		_ = bar.Add(1)
	}
}
