package formula

import (
	"math"
	"strconv"
	"text/scanner"

	"github.com/pecten-engine/pecten/pipeline"
)

// The arithmetic inside a function's brackets has this grammar:
//
//	sum     = product { ("+" | "-") product }
//	product = power { ("*" | "/") power }
//	power   = "-" power | operand [ "^" power ]
//	operand = "(" sum ")" | number | column | function "(" arguments ")"

// binary is the expression op(a, b).
func binary(a, b expression, op func(x, y float64) float64) expression {
	return func(columns [][]float64, row int) float64 { return op(a(columns, row), b(columns, row)) }
}

func (p *parser) sum() expression {
	e := p.product()
	for {
		switch {
		case p.accept('+'):
			e = binary(e, p.product(), func(x, y float64) float64 { return x + y })
		case p.accept('-'):
			e = binary(e, p.product(), func(x, y float64) float64 { return x - y })
		default:
			return e
		}
	}
}

func (p *parser) product() expression {
	e := p.power()
	for {
		switch {
		case p.accept('*'):
			e = binary(e, p.power(), func(x, y float64) float64 { return x * y })
		case p.accept('/'):
			e = binary(e, p.power(), func(x, y float64) float64 { return x / y })
		default:
			return e
		}
	}
}

func (p *parser) power() expression {
	if p.accept('-') {
		e := p.power()
		return func(columns [][]float64, row int) float64 { return -e(columns, row) }
	}
	e := p.operand()
	if p.accept('^') {
		return binary(e, p.power(), math.Pow)
	}
	return e
}

func (p *parser) operand() expression {
	text := p.scanner.TokenText()
	switch {
	case p.accept('('):
		e := p.sum()
		p.expect(')')
		return e
	case p.accept(scanner.Int), p.accept(scanner.Float):
		x, err := strconv.ParseFloat(text, 64)
		if err != nil {
			p.fail("%s is not a number.\nWrite it as in 0.5 or 1e-3.", text)
		}
		return func([][]float64, int) float64 { return x }
	case p.accept(scanner.Ident):
		if p.accept('(') {
			return p.call(text)
		}
		return p.column(pipeline.ColumnName(text))
	}
	p.unexpected("a number or a column")
	return nil
}
