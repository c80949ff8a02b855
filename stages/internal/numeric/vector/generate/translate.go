package main

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"log"
	"maps"
	"math"
	"slices"
)

// program is loops.go, with the constants that its assembly needs.
type program struct {
	info      types.Info
	inlined   map[string]*ast.FuncDecl
	constants []uint64
}

// value is the result of an instruction, by its place in the body.
type value = int

// instruction has its inputs in the assembler's order, which is the reverse of Intel's.
type instruction struct {
	name   string
	memory string // or an immediate operand
	inputs []value
}

// These stand for instructions that [body.text] chooses: load and store differ
// between four elements and one, and a fused multiply-add takes two instructions.
const load, store, fused = "load", "store", "fused"

// body is one pass of a loop.
type body struct {
	*program
	places map[string]string // the memory operand of each parameter, such as x[i] or c
	code   []instruction
}

// scope gives each local variable's current value.
type scope map[string]value

// emit appends an instruction, and returns its result.
func (b *body) emit(name, memory string, inputs ...value) value {
	b.code = append(b.code, instruction{name, memory, inputs})
	return len(b.code) - 1
}

func (b *body) constant(x float64) value {
	bits := math.Float64bits(x)
	if !slices.Contains(b.constants, bits) {
		b.constants = append(b.constants, bits)
	}
	return b.emit("VBROADCASTSD", fmt.Sprintf("constants<>+%d(SB)", 8*slices.Index(b.constants, bits)))
}

var operators = map[token.Token]instruction{
	token.ADD: {name: "VADDPD"}, token.SUB: {name: "VSUBPD"}, token.MUL: {name: "VMULPD"}, token.QUO: {name: "VDIVPD"},
	token.ADD_ASSIGN: {name: "VADDPD"}, token.SUB_ASSIGN: {name: "VSUBPD"}, token.MUL_ASSIGN: {name: "VMULPD"},
	token.LSS: {name: "VCMPPD", memory: "$1"}, token.LEQ: {name: "VCMPPD", memory: "$2"}, token.NEQ: {name: "VCMPPD", memory: "$4"},
}

func (b *body) operate(op token.Token, x, y value) value {
	o, ok := operators[op]
	if !ok {
		log.Fatalf("cannot translate %v", op)
	}
	return b.emit(o.name, o.memory, y, x)
}

func (b *body) expression(e ast.Expr, s scope) value {
	if c := b.info.Types[e].Value; c != nil {
		x, _ := constant.Float64Val(c)
		return b.constant(x)
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		if v, ok := s[e.Name]; ok {
			return v
		}
		return b.emit("VBROADCASTSD", b.places[e.Name])
	case *ast.IndexExpr:
		return b.emit(load, b.places[types.ExprString(e)])
	case *ast.BinaryExpr:
		return b.operate(e.Op, b.expression(e.X, s), b.expression(e.Y, s))
	case *ast.UnaryExpr:
		if e.Op == token.SUB {
			return b.emit("VXORPD", "", b.expression(e.X, s), b.constant(math.Copysign(0, -1)))
		}
	case *ast.CallExpr:
		return b.call(e, s)
	}
	panic("cannot translate " + types.ExprString(e))
}

// call translates a function that has an instruction of its own, and inlines any other.
func (b *body) call(e *ast.CallExpr, s scope) value {
	var args []value
	for _, a := range e.Args {
		args = append(args, b.expression(a, s))
	}
	name := types.ExprString(e.Fun)
	switch name {
	case "math.FMA":
		return b.emit(fused, "", args...)
	case "math.RoundToEven":
		return b.emit("VROUNDPD", "$8", args[0])
	case "powerOfTwo":
		return b.emit("VPSLLQ", "$52", b.operate(token.ADD, args[0], b.constant(1<<52+1023)))
	}
	f := b.inlined[name]
	inner := scope{}
	_, numbers := parameters(f)
	for i, number := range numbers {
		inner[number] = args[i]
	}
	last := len(f.Body.List) - 1
	b.statements(f.Body.List[:last], inner, false)
	return b.expression(f.Body.List[last].(*ast.ReturnStmt).Results[0], inner)
}

// statements translates ifs without an else, and assignments. conditional is true inside an if.
func (b *body) statements(list []ast.Stmt, s scope, conditional bool) {
	for _, statement := range list {
		if branch, ok := statement.(*ast.IfStmt); ok && branch.Init == nil && branch.Else == nil {
			b.branch(branch, s)
		} else {
			b.assign(statement.(*ast.AssignStmt), s, conditional)
		}
	}
}

// branch computes the body of an if for every element, and then chooses each variable's value by the condition.
func (b *body) branch(branch *ast.IfStmt, s scope) {
	mask := b.expression(branch.Cond, s)
	inner := maps.Clone(s)
	b.statements(branch.Body.List, inner, true)
	for _, name := range slices.Sorted(maps.Keys(s)) {
		if inner[name] != s[name] {
			s[name] = b.emit("VBLENDVPD", "", mask, inner[name], s[name])
		}
	}
}

// assign sets one variable or one element of a slice. Inside an if, it may only set an existing variable.
func (b *body) assign(a *ast.AssignStmt, s scope, conditional bool) {
	target := types.ExprString(a.Lhs[0])
	place := b.places[target]
	isLocalUpdate := place == "" && a.Tok != token.DEFINE
	if len(a.Lhs) > 1 || (conditional && !isLocalUpdate) {
		log.Fatalf("cannot translate the assignment to %s", target)
	}
	v := b.expression(a.Rhs[0], s)
	if a.Tok != token.ASSIGN && a.Tok != token.DEFINE {
		v = b.operate(a.Tok, b.expression(a.Lhs[0], s), v)
	}
	if _, isElement := a.Lhs[0].(*ast.IndexExpr); isElement {
		b.emit(store, place, v)
	} else {
		s[target] = v
	}
}
