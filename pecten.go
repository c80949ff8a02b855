// Package pecten is the pecten command as a library. A program that adds its
// own kinds of stage needs only this:
//
//	func main() { pecten.Main(mykind.Kind) }
//
// Package pipeline has what a kind is made of, and stages the built-in kinds.
package pecten

import (
	"context"
	"embed"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/cli"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages"
)

//go:embed examples/*/*.hcl examples/*/README.md examples/*/data examples/modules
var examples embed.FS

// source is the code that runs. Its digest is in the cache keys.
//
//go:embed go.mod *.go cmd/pecten/*.go catalog hcl all:internal all:pipeline runner all:stages
var source embed.FS

var program = build.FromSource(source)

// Main runs the command line with the built-in kinds and the given ones, and exits.
func Main(kinds ...*pipeline.Kind) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second interrupt ends the process at once
	os.Exit(Run(ctx, os.Args[1:], os.Stdout, os.Stderr, kinds...))
}

// Run runs one command, such as {"run", "--json", dir}, and returns its exit code.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, kinds ...*pipeline.Kind) int {
	setup := cli.Setup{Kinds: append(stages.All(), kinds...), Program: program, Examples: examples, Stdout: stdout, Stderr: stderr}
	return cli.Run(ctx, setup, args)
}
