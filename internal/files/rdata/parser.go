package rdata

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"golang.org/x/text/encoding/charmap"

	"github.com/pecten-engine/pecten/internal/files"
)

// The types of item, from "R Internals", sections 1.1 and 1.8, and R's serialize.c.
const (
	symbolType      = 1
	pairType        = 2
	closureType     = 3
	environmentType = 4
	promiseType     = 5
	callType        = 6
	specialType     = 7
	builtinType     = 8
	charType        = 9
	logicalType     = 10
	integerType     = 13
	realType        = 14
	complexType     = 15
	stringType      = 16
	dotsType        = 17
	listType        = 19
	expressionType  = 20
	bytecodeType    = 21
	pointerType     = 22
	weakType        = 23
	rawType         = 24
	s4Type          = 25

	compactType      = 238
	attributedPair   = 239
	attributedCall   = 240
	baseType         = 241
	emptyType        = 242
	repeatUse        = 243
	repeatDefinition = 244
	persistentType   = 247
	packageType      = 248
	namespaceType    = 249
	baseNamespace    = 250
	missingType      = 251
	unboundType      = 252
	globalType       = 253
	nullType         = 254
	reference        = 255
)

// Each item starts with an integer of flags, whose lowest byte is its type.
const (
	typeMask      = 0xff
	hasAttributes = 1 << 9
	hasTag        = 1 << 10
	latin1Flag    = 1 << 14
)

// Limits that keep a small file from taking much stack or memory.
const (
	maxDepth   = 50_000 // about as deep as R itself can save
	maxObjects = 5_000_000
)

// object is an R value. Of code and environments, only the type is kept. nil is R's NULL.
type object struct {
	typ        int
	length     int
	data       []byte    // of a logical, integer or real vector, as the file has it
	sequence   []float64 // the start and step, in place of data
	texts      []string  // a character vector, a symbol's name, or the tags of a pair list
	items      []*object // of a list or a pair list
	deferred   *object   // the numbers of which a character vector is the text
	tail       *object   // the end of a pair list, which is usually NULL
	scipen     int       // with deferred: the value of that option of R, which penalises exponents
	attributes *object
}

// parser reads R's serialisation. After an error every read gives zero.
type parser struct {
	rest           []byte
	order          binary.ByteOrder
	labels         *files.Labels
	references     []*object
	depth, objects int
	err            error
}

// ErrTooLarge is the error for a file that is sound, but beyond those limits.
var ErrTooLarge = fmt.Errorf("it contains more than %d objects, or nests them more than %d deep", maxObjects, maxDepth)

var errLength = errors.New("a length in it is longer than the file")

func (p *parser) fail(err error) {
	p.rest = nil
	if p.err == nil {
		p.err = err
	}
}

func (p *parser) bytes(n int) []byte {
	if n < 0 || n > len(p.rest) {
		p.fail(errLength)
		return nil
	}
	b := p.rest[:n:n]
	p.rest = p.rest[n:]
	return b
}

func (p *parser) integer() int {
	if b := p.bytes(4); b != nil {
		return int(int32(p.order.Uint32(b)))
	}
	return 0
}

// length reads a count of things that take size bytes each at least, and checks that the file has room for them.
func (p *parser) length(size int) int {
	n := p.integer()
	if n < 0 || n > len(p.rest)/size { // -1 starts a length over 2³¹, which is beyond the limit on a file
		p.fail(errLength)
		return 0
	}
	return n
}

func (p *parser) item() *object { return p.flagged(p.integer()) }

// enter counts one more level and one more object, and reports whether to go on. The caller lowers the depth again.
func (p *parser) enter() bool {
	p.depth++
	p.objects++
	if p.depth > maxDepth || p.objects > maxObjects {
		p.fail(ErrTooLarge)
	}
	return p.err == nil
}

// flagged reads the rest of an item whose flags have been read.
func (p *parser) flagged(flags int) *object {
	defer func() { p.depth-- }()
	if !p.enter() {
		return nil
	}
	o := &object{typ: flags & typeMask}
	switch o.typ {
	case nullType:
		return nil
	case baseType, emptyType, baseNamespace, missingType, unboundType, globalType:
		return o
	case reference:
		return p.reference(flags >> 8)
	case symbolType:
		p.strings(o, 1)
		p.references = append(p.references, o)
		return o
	case persistentType, packageType, namespaceType:
		p.integer()
		p.strings(o, p.length(8))
		p.references = append(p.references, o)
		return o
	case environmentType:
		p.references = append(p.references, o)
		p.integer() // locked
		p.skip(4)   // the enclosure, frame, hash table and attributes
		return o
	case pairType, callType, closureType, promiseType, dotsType:
		return p.pairs(o, flags)
	case compactType:
		return p.compact()
	}
	p.body(o, flags)
	if flags&hasAttributes != 0 {
		o.attributes = p.item()
	}
	return o
}

func (p *parser) skip(items int) {
	for range items {
		p.item()
	}
}

func (p *parser) reference(index int) *object {
	if index == 0 {
		index = p.integer()
	}
	if index < 1 || index > len(p.references) {
		p.fail(errors.New("it refers to an object that it does not contain"))
		return nil
	}
	return p.references[index-1]
}

func (p *parser) body(o *object, flags int) {
	switch o.typ {
	case logicalType, integerType, realType, complexType, rawType, specialType, builtinType:
		size := elementSize(o.typ)
		o.length = p.length(size)
		o.data = p.bytes(o.length * size)
	case charType: // outside a character vector, as in the pointers of a model fitted with an old TMB
		o.texts = []string{p.characters(flags)}
	case stringType:
		p.strings(o, p.length(8))
	case listType, expressionType:
		o.length = p.length(4)
		for len(o.items) < o.length && p.err == nil {
			o.items = append(o.items, p.item())
		}
	case pointerType:
		p.references = append(p.references, o)
		p.skip(2)
	case weakType:
		p.references = append(p.references, o)
	case bytecodeType:
		p.integer()
		p.skipBytecode()
	case s4Type:
	default:
		p.fail(fmt.Errorf("it contains an item of the unknown type %d", o.typ))
	}
}

// elementSize is the number of bytes in one element of a vector.
func elementSize(typ int) int {
	switch typ {
	case logicalType, integerType:
		return 4
	case realType:
		return 8
	case complexType:
		return 16
	}
	return 1
}

// strings reads n texts into o.
func (p *parser) strings(o *object, n int) {
	o.length = n
	o.texts = make([]string, n)
	for i := 0; i < n && p.err == nil; i++ {
		flags := p.integer()
		if flags&typeMask != charType {
			p.fail(errors.New("a character vector contains something else"))
		}
		o.texts[i] = p.characters(flags)
		if flags&hasAttributes != 0 { // written by old versions of R, and without meaning
			p.item()
		}
	}
}

// characters reads one text whose flags have been read. NA is empty.
func (p *parser) characters(flags int) string {
	size := p.integer()
	switch {
	case size == -1: // NA
		return ""
	case flags&latin1Flag != 0: // which R reads as Windows-1252
		text, _ := charmap.Windows1252.NewDecoder().String(string(p.bytes(size)))
		return text
	}
	return p.labels.Decode(string(p.bytes(size)))
}

// pairs reads a linked list in a loop, so that its length takes no stack.
func (p *parser) pairs(o *object, flags int) *object {
	for p.err == nil {
		if flags&hasAttributes != 0 {
			p.item()
		}
		name := ""
		if flags&hasTag != 0 {
			name = p.item().text(0)
		}
		o.texts = append(o.texts, name)
		o.items = append(o.items, p.item())
		flags = p.integer()
		if flags&typeMask != pairType {
			o.tail = p.flagged(flags)
			break
		}
	}
	return o
}

// real is an element of a logical, integer or real vector. NA is NaN.
func (o *object) real(order binary.ByteOrder, i int) float64 {
	switch {
	case o.sequence != nil:
		return o.sequence[0] + float64(i)*o.sequence[1]
	case o.typ == realType:
		return math.Float64frombits(order.Uint64(o.data[8*i:]))
	}
	if n := int32(order.Uint32(o.data[4*i:])); n != math.MinInt32 {
		return float64(n)
	}
	return math.NaN()
}
