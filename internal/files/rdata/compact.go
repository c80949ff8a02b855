package rdata

import (
	"errors"
	"math"
	"slices"
	"strings"
)

// compact reads a vector that R keeps in another form (ALTREP). A sequence stays
// as its start and step, so its length takes no memory.
func (p *parser) compact() *object {
	class := p.item().at(0).text(0)
	state := p.item()
	attributes := p.item()
	o := &object{typ: compactType} // stays so for a package's own class, which cannot be a column
	switch {
	case class == "compact_intseq" || class == "compact_realseq":
		if !state.isNumeric() || state.length != 3 {
			p.fail(errors.New("a sequence is damaged"))
			return nil
		}
		n := state.real(p.order, 0)
		if !(n >= 0 && n <= math.MaxInt32) {
			break
		}
		o = &object{typ: realType, length: int(n), sequence: []float64{state.real(p.order, 1), state.real(p.order, 2)}}
		if class == "compact_intseq" {
			o.typ = integerType
		}
	case class == "deferred_string" && state.at(0).isNumeric():
		o = &object{typ: stringType, length: state.at(0).length, deferred: state.at(0)}
		if state.tail.isNumeric() && state.tail.length == 1 {
			o.scipen = int(state.tail.real(p.order, 0))
		}
	case strings.HasPrefix(class, "wrap_") && state.at(0) != nil:
		o = new(*state.at(0))
	}
	o.attributes = attributes
	return o
}

// skipBytecode skips a compiled function: its instructions, then its constants.
func (p *parser) skipBytecode() {
	defer func() { p.depth-- }()
	if !p.enter() {
		return
	}
	p.item()
	for n := p.length(4); n > 0 && p.err == nil; n-- {
		if typ := p.integer(); typ == bytecodeType {
			p.skipBytecode()
		} else {
			p.skipCall(typ)
		}
	}
}

// skipCall skips a constant of a compiled function, in which calls may share parts.
func (p *parser) skipCall(typ int) {
	defer func() { p.depth-- }()
	if !p.enter() {
		return
	}
	for ; p.err == nil; typ = p.integer() {
		switch typ {
		case repeatUse:
			p.integer()
			return
		case repeatDefinition:
			p.integer()
			typ = p.integer()
		case callType, pairType, attributedCall, attributedPair:
		default:
			p.item()
			return
		}
		if typ == attributedCall || typ == attributedPair {
			p.item()
		}
		p.item() // the tag
		p.skipCall(p.integer())
	}
}

// The methods below treat nil, and an object of the wrong type, as an empty object.

func (o *object) isNumeric() bool {
	return o != nil && (o.typ == logicalType || o.typ == integerType || o.typ == realType)
}

func (o *object) at(i int) *object {
	if o == nil || i < 0 || i >= len(o.items) {
		return nil
	}
	return o.items[i]
}

func (o *object) text(i int) string {
	if o == nil || i >= len(o.texts) {
		return ""
	}
	return o.texts[i]
}

func (o *object) attribute(name string) *object {
	if o == nil || o.attributes == nil {
		return nil
	}
	return o.attributes.at(slices.Index(o.attributes.texts, name))
}

// element is the item of a list that has the given name.
func (o *object) element(name string) *object {
	return o.at(slices.Index(o.attribute("names").allTexts(), name))
}

func (o *object) allTexts() []string {
	if o == nil {
		return nil
	}
	return o.texts
}

func (o *object) is(class string) bool {
	return slices.Contains(o.attribute("class").allTexts(), class)
}
