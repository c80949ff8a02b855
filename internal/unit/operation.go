package unit

import (
	"github.com/pecten-engine/pecten/internal/finding"
)

// Operand is a column or a single number, as far as the unit of a result depends on it.
type Operand struct {
	Measure
	IsConstant bool    // it is one number, and not a column
	Number     float64 // that number
	IsWritten  bool    // the number is written in the pipeline, so it may be a conversion by hand; a cell is not
}

// NeedsOneUnit reports whether the operands of an operator or a function must all have the same unit.
func NeedsOneUnit(operation string) bool {
	switch operation {
	case "+", "-", "%", "compare", "choose", "abs", "ceil", "floor", "tonumber", "min", "max", "sum", "mean", "median":
		return true
	}
	return false
}

// OfResult is the unit of the result of an operator or a function. It serves both
// columns and single numbers. The conflict is nil unless two operands disagree.
func OfResult(operation string, operands ...Operand) (Measure, *Conflict) {
	if NeedsOneUnit(operation) {
		measures := make([]Measure, len(operands))
		for i, o := range operands {
			measures[i] = o.Measure
		}
		return Shared(measures...)
	}
	switch operation {
	case "*":
		return product(operands[0], operands[1], 1), nil
	case "/":
		return product(operands[0], operands[1], -1), nil
	case "round":
		return operands[0].Measure, nil
	case "sqrt":
		return operands[0].raised(0.5), nil
	case "pow":
		if exponent := operands[1]; exponent.IsConstant {
			return operands[0].raised(exponent.Number), nil
		}
	}
	return Measure{}, nil
}

// product is the unit of a × b if power is 1, and of a / b if it is −1.
func product(a, b Operand, power int) Measure {
	switch {
	case b.isFactorOf(a):
		return a.scaled(b, power)
	case a.isFactorOf(b):
		return b.raised(float64(power)).scaled(a, 1)
	}
	return Measure{Unit: Product(a.Unit, b.Unit, power)}.AtBest(basisOfProduct(a.Measure, b.Measure))
}

// isFactorOf reports whether an operand counts as a plain number. A stated unit is part
// of a table's hash, so a unit that is less certain must not change it.
func (o Operand) isFactorOf(other Operand) bool {
	return o.IsConstant && (o.Unit == "" || (other.IsStated() && !o.IsStated()))
}

// Shared is the unit of numbers that are added, compared or put in one column. Those without
// a unit are taken to have it too. If units differ, the result has none unless one is stated.
func Shared(measures ...Measure) (shared Measure, conflict *Conflict) {
	for _, m := range measures {
		if m.Unit != "" && (shared.Unit == "" || m.Basis < shared.Basis) {
			shared = m
		}
	}
	areUnrelated := false
	for _, m := range measures {
		switch {
		case m.Unit == "" || Same(m.Unit, shared.Unit):
		case m.IsStated():
			return Measure{}, &Conflict{shared, m}
		case m.Conflicts(shared):
			conflict = &Conflict{shared, m}
		default:
			areUnrelated = true
		}
	}
	if !shared.IsStated() && (areUnrelated || conflict != nil) {
		shared = Measure{}
	}
	if areUnrelated { // as in a column that lists different quantities
		return shared, nil
	}
	return shared, conflict
}

// OfColumn is the unit of a column that is made of numbers from several places. It may list different
// quantities, so it has a unit only if all have one, and only two sizes of one quantity conflict.
func OfColumn(measures ...Measure) (Measure, *Conflict) {
	basis := Inferred
	var assumed []Measure
	for _, m := range measures {
		if m.Unit == "" {
			return Measure{}, nil
		}
		basis = max(basis, m.Basis)
		assumed = append(assumed, m.AtBest(Assumed))
	}
	shared, conflict := Shared(assumed...)
	return Measure{Unit: shared.Unit}.AtBest(basis), conflict
}

// Conflict is two units that meet where one is needed.
type Conflict struct{ First, Second Measure }

// IsCertain reports whether both units are stated. Between columns, that is an error.
func (c *Conflict) IsCertain() bool { return c.First.IsStated() && c.Second.IsStated() }

// Warn reports the conflict, which may be nil. what starts the sentence, as in "This combines".
func (c *Conflict) Warn(to finding.Sink, what string) {
	if c != nil {
		Mismatch.Warnf(to, "%s numbers in %s and in %s. Nothing is converted, so the result is wrong.\n"+
			"Convert one of them, as in convert(x, %[3]q, %[2]q). If a unit is not the true one, correct it with with_unit.", what, c.First.Unit, c.Second.Unit)
	}
}

// CheckUse warns if a value in one unit is used where another is wanted. name is the value's name in the message.
func CheckUse(to finding.Sink, name string, given, want Measure) (warned bool) {
	switch {
	case want.Unit == "" && IsUnreducedRatio(given.Unit):
		Mismatch.About(name).Warnf(to, "%s is in %s, but is taken as a number without a unit. Nothing is converted, so the result is wrong.\n"+
			"Convert both sides of the ratio to one unit, or write convert(x, \"1\").", name, given.Unit)
	case given.Conflicts(want):
		Mismatch.About(name).Warnf(to, "%s is in %s, but is taken to be in %s. Nothing is converted, so the result is wrong.\n"+
			"Write convert(x, %[2]q, %[3]q). If the number is in %[3]s already, write with_unit(x, %[3]q).", name, given.Unit, want.Unit)
	default:
		return false
	}
	return true
}
