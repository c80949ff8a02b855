package main

import (
	"go/ast"
	"go/token"
	"slices"
)

// faultOf says what is wrong with one node of the syntax tree. It is empty if nothing is.
func faultOf(node ast.Node) string {
	switch node := node.(type) {
	case *ast.IfStmt:
		if hidesAStep(node.Init, node.Cond) {
			return "the first clause of this if is a step of its own; move it to the line above"
		}
	case *ast.SwitchStmt:
		if node.Init != nil && !isDeclaration(node.Init) {
			return "the first clause of this switch is a step of its own; move it to the line above"
		}
	case *ast.AssignStmt:
		if joinsSteps(node) {
			return "this assignment joins several steps; give each a line"
		}
	case *ast.IndexExpr:
		if isMapOfBool(node.X) {
			return "this map stands for an if; write the if"
		}
	}
	return ""
}

// hidesAStep reports whether the first clause of an if does more than prepare
// its condition. It may declare variables, or assign the results of one
// expression and test its error, as in: if x, err = f(); err != nil.
func hidesAStep(first ast.Stmt, condition ast.Expr) bool {
	if first == nil || isDeclaration(first) {
		return false
	}
	assignment, ok := first.(*ast.AssignStmt)
	if !ok || assignment.Tok != token.ASSIGN || len(assignment.Rhs) > 1 {
		return true
	}
	last, isVariable := assignment.Lhs[len(assignment.Lhs)-1].(*ast.Ident)
	if !isVariable || last.Name != "err" {
		return true
	}
	return !mentions(condition, last.Name)
}

func isDeclaration(s ast.Stmt) bool {
	assignment, ok := s.(*ast.AssignStmt)
	return ok && assignment.Tok == token.DEFINE
}

func mentions(e ast.Expr, name string) bool {
	for node := range ast.Preorder(e) {
		if id, ok := node.(*ast.Ident); ok && id.Name == name {
			return true
		}
	}
	return false
}

// joinsSteps reports whether an assignment of several values appends to a slice
// among other things, or has three or more values of which one calls a function.
func joinsSteps(assignment *ast.AssignStmt) bool {
	values := assignment.Rhs
	if len(values) > 1 && slices.ContainsFunc(values, isAppend) {
		return true
	}
	return len(values) > 2 && slices.ContainsFunc(values, hasCall)
}

func isAppend(e ast.Expr) bool {
	call, ok := e.(*ast.CallExpr)
	if !ok {
		return false
	}
	function, ok := call.Fun.(*ast.Ident)
	return ok && function.Name == "append"
}

func hasCall(e ast.Expr) bool {
	for node := range ast.Preorder(e) {
		if _, ok := node.(*ast.CallExpr); ok {
			return true
		}
	}
	return false
}

func isMapOfBool(e ast.Expr) bool {
	literal, ok := e.(*ast.CompositeLit)
	if !ok {
		return false
	}
	mapType, ok := literal.Type.(*ast.MapType)
	return ok && mentions(mapType.Key, "bool")
}
