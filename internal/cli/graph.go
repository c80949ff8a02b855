package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
)

type vertex struct {
	Address string   `json:"address"`
	Kind    string   `json:"kind"` // or "input" or "output"
	Needs   []string `json:"needs"`
}

func (a *app) graphCommand() *cobra.Command {
	var f loadFlags
	cmd := &cobra.Command{Use: "graph [DIR]", Short: "Print the graph as Mermaid or DOT"}
	f.add(cmd)
	format := cmd.Flags().String("format", "mermaid", "mermaid or dot")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if err := oneOf("format", *format, "mermaid", "dot"); err != nil {
			return err
		}
		p, err := a.load(&f, args)
		if err != nil {
			return err
		}
		all := vertices(engine.Unseal(p).Pipeline)
		switch {
		case a.json:
			return printJSON(a, map[string][]vertex{"nodes": all})
		case *format == "dot":
			_, err = fmt.Fprint(a.Stdout, dot(all))
		default:
			_, err = fmt.Fprint(a.Stdout, mermaid(all))
		}
		return err
	}
	return cmd
}

// vertices lists the inputs, stages and outputs. Other nodes, such as locals, are
// left out: an edge through one of them leads directly to the stage behind it.
func vertices(p *graph.Pipeline) []vertex {
	all := []vertex{}
	for _, in := range p.Inputs {
		all = append(all, vertex{Address: in.Address, Kind: "input", Needs: []string{}})
	}
	standsFor := map[*graph.Node][]string{} // a stage stands for itself, and any other node for the stages that it needs
	for _, n := range p.Nodes {
		needs := []string{}
		for _, need := range n.Needs {
			needs = append(needs, standsFor[need]...)
		}
		slices.Sort(needs)
		needs = slices.Compact(needs)
		if n.Stage != nil {
			standsFor[n] = []string{n.Address}
			all = append(all, vertex{Address: n.Address, Kind: n.Stage.Kind.Name, Needs: append(needs, n.Stage.Inputs...)})
			continue
		}
		standsFor[n] = needs
		if strings.HasPrefix(n.Address, "output.") {
			all = append(all, vertex{Address: n.Address, Kind: "output", Needs: needs})
		}
	}
	return all
}

func (v vertex) label() string {
	return v.Kind + " " + graph.Short(v.Address)
}

func dot(all []vertex) string {
	var b strings.Builder
	b.WriteString("digraph pipeline {\n  rankdir=LR\n  node [shape=box]\n")
	for _, v := range all {
		fmt.Fprintf(&b, "  %q [label=%q]\n", v.Address, v.label())
		for _, need := range v.Needs {
			fmt.Fprintf(&b, "  %q -> %q\n", need, v.Address)
		}
	}
	return b.String() + "}\n"
}

func mermaid(all []vertex) string {
	var b strings.Builder
	b.WriteString("flowchart LR\n")
	escape := strings.NewReplacer(`"`, "#quot;", "<", "#lt;", ">", "#gt;", "#", "#35;")
	ids := map[string]string{}
	for i, v := range all {
		ids[v.Address] = "n" + strconv.Itoa(i)
		fmt.Fprintf(&b, "  %s[\"%s\"]\n", ids[v.Address], escape.Replace(v.label()))
		for _, need := range v.Needs {
			fmt.Fprintf(&b, "  %s --> %s\n", ids[need], ids[v.Address])
		}
	}
	return b.String()
}
