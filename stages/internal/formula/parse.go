package formula

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/scanner"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Parse reads a formula's right-hand side. As in R, terms are put in order of
// their degree: main effects first.
func Parse(text string) (*Formula, error) {
	p := &parser{text: text}
	p.scanner.Init(strings.NewReader(text))
	p.scanner.Mode = scanner.ScanIdents | scanner.ScanFloats
	p.scanner.Error = func(_ *scanner.Scanner, message string) {
		p.fail("the text cannot be read: %s.\nCorrect the terms.", message)
	}
	p.next()
	terms := union([]term{nil}, p.terms()) // the intercept comes first
	if p.token != scanner.EOF {
		p.unexpected("+, * or :")
	}
	if p.err != nil {
		return nil, p.err
	}
	slices.SortStableFunc(terms, func(a, b term) int { return len(a) - len(b) })
	return &Formula{text: text, terms: terms, columns: p.columns}, nil
}

// An expression gives a number from one row of the formula's columns.
type expression func(columns [][]float64, row int) float64

var functions = map[string]func(float64) float64{
	"log": math.Log, "exp": math.Exp, "sqrt": math.Sqrt, "I": func(x float64) float64 { return x },
}

// parser is a recursive-descent parser, with one method for each rule:
//
//	terms       = crossing { "+" crossing }
//	crossing    = interaction { "*" interaction }
//	interaction = group { ":" group }
//	group       = "(" terms ")" | "1" | variable
//	variable    = column | "factor(" column ")" | function "(" arguments ")"
//
// After the first error, it sees only the end of the text.
type parser struct {
	text    string
	scanner scanner.Scanner
	token   rune     // the next one to be used
	columns []string // every column that the formula reads
	reads   []string // the columns that the variable being parsed reads
	err     error
}

func (p *parser) next() {
	p.token = p.scanner.Scan()
	if p.err != nil {
		p.token = scanner.EOF
	}
}

// accept moves past the next token if it is the given one, and reports whether it was.
func (p *parser) accept(token rune) bool {
	if p.token != token {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(token rune) {
	if !p.accept(token) {
		p.unexpected(string(token))
	}
}

func (p *parser) unexpected(wanted string) {
	found := "the end"
	if p.token != scanner.EOF {
		found = strconv.Quote(p.scanner.TokenText())
	}
	p.fail("%s is needed at character %d, but %s was found.\nWrite the terms alone, as in \"log(height/100) * area + I(depth^2)\".",
		wanted, p.scanner.Offset+1, found)
}

func (p *parser) fail(format string, a ...any) {
	if p.err == nil {
		p.err = badFormula.Invalidf("", "In %q, %s", p.text, fmt.Sprintf(format, a...))
	}
	p.token = scanner.EOF
}

func (p *parser) terms() []term {
	terms := p.crossing()
	for p.accept('+') {
		terms = union(terms, p.crossing())
	}
	return terms
}

func (p *parser) crossing() []term {
	terms := p.interaction()
	for p.accept('*') {
		more := p.interaction()
		terms = union(union(terms, more), p.interact(terms, more))
	}
	return terms
}

func (p *parser) interaction() []term {
	terms := p.group()
	for p.accept(':') {
		terms = p.interact(terms, p.group())
	}
	return terms
}

// maxTerms stops a long a * b * c …, whose terms double with each factor.
const maxTerms = 1000

func (p *parser) interact(a, b []term) []term {
	if len(a)*len(b) > maxTerms {
		p.fail("an interaction has %d terms, and the limit is %d.\nUse fewer interactions.", len(a)*len(b), maxTerms)
		return nil
	}
	return interact(a, b)
}

func (p *parser) group() []term {
	switch {
	case p.accept('('):
		terms := p.terms()
		p.expect(')')
		return terms
	case p.token == scanner.Int && p.scanner.TokenText() == "1":
		p.next()
		return []term{nil}
	case p.token == scanner.Ident:
		return []term{{p.variable()}}
	}
	p.unexpected("a term")
	return nil
}

func (p *parser) variable() *variable {
	start, name := p.scanner.Offset, p.scanner.TokenText()
	p.reads = nil
	p.next()
	if !p.accept('(') {
		name = pipeline.ColumnName(name)
		return &variable{name: name, column: name, value: p.column(name), reads: []string{name}}
	}
	if name == "factor" {
		name = pipeline.ColumnName(p.scanner.TokenText())
		if !p.accept(scanner.Ident) {
			p.unexpected("a column")
		}
		p.expect(')')
		p.column(name)
		return &variable{name: name, column: name, factor: true}
	}
	value := p.call(name)
	end := min(max(start, p.scanner.Offset), len(p.text))
	return &variable{name: strings.Join(strings.Fields(p.text[start:end]), ""), value: value, reads: p.reads}
}

// column records that the formula reads a column, and returns the expression for its value.
func (p *parser) column(name string) expression {
	if !slices.Contains(p.columns, name) {
		p.columns = append(p.columns, name)
	}
	p.reads = append(p.reads, name)
	j := slices.Index(p.columns, name)
	return func(columns [][]float64, row int) float64 { return columns[j][row] }
}

// call reads a function's arguments and closing bracket.
func (p *parser) call(name string) expression {
	defer p.expect(')')
	x := p.sum()
	if name == "above" {
		p.expect(',')
		return binary(x, p.sum(), func(x, limit float64) float64 {
			if x > limit {
				return 1
			}
			return 0 * x * limit // zero, but a NaN stays one
		})
	}
	f, ok := functions[name]
	if !ok {
		known := []string{"log", "exp", "sqrt", "above", "I"}
		p.fail("%s is not a function here.%s\nUse one of %s, or factor(column) as a whole term.", name, words.Suggest(name, known), words.List(known, 9))
	}
	return func(columns [][]float64, row int) float64 { return f(x(columns, row)) }
}
