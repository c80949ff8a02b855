package influence

import (
	"context"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// study is an output, with the numbers among its origins.
type study struct {
	trials   *audit.Trials
	ranking  *Ranking
	inputs   []*graph.Input // read once, and reused by the trials
	subjects []*subject
}

// newStudy repeats the run with every number traced.
func newStudy(ctx context.Context, p *audit.Replayer, run *store.Record, name string) (*study, error) {
	recorded := run.Output(name)
	if recorded == nil {
		var names []string
		for _, o := range run.Outputs {
			names = append(names, o.Name)
		}
		return nil, finding.UnknownAddress.Invalidf("", "Run %s has no output %q.%s\nIts outputs are %s.", run.ID, name, words.Suggest(name, names), words.List(names, 20))
	}
	before, ok := number(recorded)
	if !ok {
		return nil, notANumber.Invalidf("", "%s is neither a number nor a truth value.\nAdd an output for the number that you want, and run the pipeline again.", recorded.Name)
	}
	trials, err := p.Trials(run)
	if err != nil {
		return nil, err
	}
	var numbers source.Numbers
	loaded, err := trials.Load(func(r *source.Request) { r.Numbers = &numbers })
	if err != nil {
		return nil, err
	}
	traced, err := trials.Run(ctx, loaded, "output."+recorded.Name, p.Jobs)
	if err != nil {
		return nil, err
	}
	o := traced.Output(recorded.Name)
	value, ok := number(o)
	if !ok {
		return nil, notRepeated.Invalidf("", "This build does not give a number for %s. %s\nRun the pipeline again.", recorded.Name, firstError(traced.Diagnostics))
	}
	ranking := &Ranking{Run: run.ID, Output: o.Name, Value: value, Unit: o.Unit, SE: o.SE, Flags: o.Flags, LeftAlone: []LeftAlone{}}
	s := &study{trials: trials, inputs: engine.Unseal(loaded).Inputs, ranking: ranking}
	if value != before {
		s.ranking.Notes = []string{fmt.Sprintf("The run recorded %v. Pecten's code or a program has changed since, and the ranking is of today's value.", before)}
	}
	origins, stages := allOrigins(traced, o)
	s.findNumbers(numbers.List, origins.Variables)
	s.findOtherVariables(traced.Variables, origins.Variables)
	s.findColumns(origins, s.findCells(origins))
	s.findFiles(stages)
	s.makeNamesUnique()
	return s, nil
}

// number returns an output's value, with true as 1 and false as 0. It reports false for any other value, and for nil.
func number(o *graph.Output) (float64, bool) {
	switch {
	case o == nil:
		return 0, false
	case string(o.Value) == "true":
		return 1, true
	case string(o.Value) == "false":
		return 0, true
	}
	return o.Number()
}

// allOrigins gathers what an output came from, through any stages and inputs. It also returns those stages.
func allOrigins(r *store.Record, o *graph.Output) (all graph.Origins, stages []store.Stage) {
	origins := map[string]func() graph.Origins{}
	for i := range r.Stages {
		origins[r.Stages[i].Address] = r.Stages[i].Origins
	}
	for _, in := range r.Inputs {
		origins[in.Address] = func() graph.Origins { return in.Settings.Union(graph.Origins{Variables: in.Variables}) }
	}
	var follow func(graph.Origins)
	follow = func(o graph.Origins) {
		all.Gather(o)
		for _, owner := range o.Owners() {
			if next := origins[owner]; next != nil {
				delete(origins, owner) // follow each only once
				follow(next())
			}
		}
	}
	follow(o.Origins)
	wasNotReached := func(s store.Stage) bool { return origins[s.Address] != nil }
	return all, slices.DeleteFunc(slices.Clone(r.Stages), wasNotReached)
}

// findFiles lists the scripts and other files that the stages read for themselves. The numbers in them cannot be moved.
func (s *study) findFiles(stages []store.Stage) {
	listed := map[string]bool{}
	for _, stage := range stages {
		for _, a := range stage.Arguments {
			for _, name := range (graph.Change{New: a.Value}).Files() {
				if !listed[name] {
					listed[name] = true
					s.subjects = append(s.subjects, &subject{Assumption: Assumption{Name: name, At: a.Range.String()}, discrete: source.File})
				}
			}
		}
	}
}

// findNumbers makes a subject of each number that the tags mention.
func (s *study) findNumbers(numbers []source.Number, tags []string) {
	uses := map[int][]source.Use{} // by the number's index
	for _, tag := range tags {
		if i, use, ok := source.Untag(tag); ok {
			uses[i] = append(uses[i], use)
		}
	}
	for _, i := range slices.Sorted(maps.Keys(uses)) {
		n := numbers[i]
		x := &subject{
			Assumption: Assumption{Name: n.Name, At: n.At.String(), Value: n.Value, SE: n.SE, Trials: []Trial{}},
			study:      s,
			move:       n.Move,
			rounded:    slices.Contains(uses[i], source.Stepped),
			inInput:    s.isUsedByInput(i),
			mayBeKey:   n.IsText,
		}
		if n.SE == nil { // a number with a standard error is continuous
			x.discrete = discreteUse(n.Value, uses[i])
		}
		if n.IsDefault {
			x.Origin = Default
		}
		s.subjects = append(s.subjects, x)
	}
}

// findOtherVariables lists the variables among the origins of which no number is a subject.
func (s *study) findOtherVariables(variables []graph.Variable, origins []string) {
	for _, v := range variables {
		name := "var." + v.Name
		isPart := func(x *subject) bool {
			return x.Name == name || strings.HasPrefix(x.Name, name+".") || strings.HasPrefix(x.Name, name+"[")
		}
		if slices.Contains(origins, v.Name) && !slices.ContainsFunc(s.subjects, isPart) {
			s.subjects = append(s.subjects, &subject{Assumption: Assumption{Name: name, At: v.Range.String()}, discrete: source.NoNumber})
		}
	}
}

// isUsedByInput reports whether the number with an index decides how some input is read.
func (s *study) isUsedByInput(index int) bool {
	for _, in := range s.inputs {
		for _, tag := range in.Variables {
			if i, _, ok := source.Untag(tag); ok && i == index {
				return true
			}
		}
	}
	return false
}

// discreteUse says why a number is left alone, and is empty if it is to be moved.
// A whole number is left alone if any of its uses is discrete, such as a year or a
// count. A fraction is left alone only if it is never used as an amount.
func discreteUse(value float64, uses []source.Use) source.Use {
	amount := slices.Contains(uses, source.Amount) || slices.Contains(uses, source.Stepped)
	if amount && value != math.Trunc(value) {
		return ""
	}
	for _, use := range []source.Use{source.Constant, source.Year, source.Seed, source.Edge, source.Count, source.Grid, source.Key, source.Tolerance, source.ZeroDefault, source.Unset} {
		if slices.Contains(uses, use) {
			return use
		}
	}
	if !amount {
		return source.Key
	}
	return ""
}

// makeNamesUnique adds #1, #2 and so on to assumptions that share a name, as those of one formula do.
func (s *study) makeNamesUnique() {
	byName := map[string][]*subject{}
	for _, x := range s.subjects {
		if x.discrete == "" {
			byName[x.Name] = append(byName[x.Name], x)
		}
	}
	for name, namesakes := range byName {
		if len(namesakes) == 1 {
			continue
		}
		for i, x := range namesakes {
			x.Name = fmt.Sprintf("%s#%d", name, i+1)
		}
	}
}

// choose picks the named subjects, and those that the total standard error needs.
func (s *study) choose(only []string) ([]*subject, error) {
	if len(only) == 0 {
		return s.subjects, nil
	}
	var names []string
	for _, x := range s.subjects {
		names = append(names, x.Name)
	}
	chosen := map[*subject]bool{}
	for _, name := range only {
		pattern := namePattern(name)
		found := false
		for _, x := range s.subjects {
			if pattern.MatchString(withoutQuotes(x.Name)) {
				chosen[x] = true
				found = true
			}
		}
		if !found {
			return nil, finding.WrongUsage.Invalidf("", "No number named %s is among the origins of %s.%s\nLeave out --only to list them all.", name, s.ranking.Output, words.Suggest(name, names))
		}
	}
	return slices.DeleteFunc(slices.Clone(s.subjects), func(x *subject) bool { return !chosen[x] && x.SE == nil }), nil
}

// namePattern matches the assumptions that a name in --only means. The name may
// omit its first word and its last parts, and * stands for any text.
func namePattern(name string) *regexp.Regexp {
	name = withoutQuotes(strings.TrimSuffix(name, "."))
	literal := regexp.QuoteMeta(strings.ToValidUTF8(name, "?"))
	return regexp.MustCompile(`^(var\.|local\.|stage\.|input\.)?` + strings.ReplaceAll(literal, `\*`, ".*") + `($|[.\[#])`)
}

// withoutQuotes lets a name match after a shell has removed its quotes.
var withoutQuotes = strings.NewReplacer(`"`, "", "'", "").Replace
