package main

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"
)

// pointers are the registers for slices. AX is the index, and CX its limit.
var pointers = []string{"BX", "DX", "SI", "DI", "R8", "R9", "R10", "R11", "R12", "R13"}

// assemble writes a loop that takes four elements at a time, and then the rest
// one at a time, through the same instructions.
func (p *program) assemble(f *ast.FuncDecl) string {
	vectors, numbers := parameters(f)
	b := &body{program: p, places: map[string]string{}}
	// Among the arguments, a slice takes 24 bytes and a number 8.
	text := fmt.Sprintf("\nTEXT ·%sWide(SB), NOSPLIT, $0-%d\n", f.Name.Name, 24*len(vectors)+8*len(numbers))
	for i, name := range vectors {
		text += fmt.Sprintf("\tMOVQ %s_base+%d(FP), %s\n", name, 24*i, pointers[i])
		b.places[name+"[i]"] = fmt.Sprintf("(%s)(AX*8)", pointers[i])
	}
	for i, name := range numbers {
		b.places[name] = fmt.Sprintf("%s+%d(FP)", name, 24*len(vectors)+8*i)
	}
	loop := f.Body.List[0].(*ast.RangeStmt)
	b.statements(loop.Body.List, scope{}, false)
	return text + fmt.Sprintf(`	XORQ AX, AX
	MOVQ %[1]s_len+8(FP), CX
	ANDQ $-4, CX
	JEQ rest
four:
%[2]s	ADDQ $4, AX
	CMPQ AX, CX
	JLT four
rest:
	MOVQ %[1]s_len+8(FP), CX
	CMPQ AX, CX
	JGE done
one:
%[3]s	INCQ AX
	CMPQ AX, CX
	JLT one
done:
	VZEROUPPER
	RET
`, vectors[0], b.text("VMOVUPD", "VMOVUPD", "Y"), b.text("VBROADCASTSD", "VMOVSD", "X"))
}

// text writes the body's instructions, and gives each value a register until its last use.
// loader and storer are the instructions that read and write a slice. storedRegister is
// the letter of the register that is written: Y for four elements, or X for one.
func (b *body) text(loader, storer, storedRegister string) string {
	var text strings.Builder
	line := func(name string, operands ...string) {
		operands = slices.DeleteFunc(operands, func(s string) bool { return s == "" })
		fmt.Fprintf(&text, "\t%s %s\n", name, strings.Join(operands, ", "))
	}
	lastUse, register := make([]int, len(b.code)), make([]int, len(b.code))
	for at, in := range b.code {
		for _, v := range in.inputs {
			lastUse[v] = at
		}
	}
	var freeFrom [15]int // the instruction from which each register is free; Go reserves Y15
	for at, in := range b.code {
		register[at] = slices.IndexFunc(freeFrom[:], func(from int) bool { return from <= at })
		freeFrom[register[at]] = lastUse[at] + 1
		result := fmt.Sprint("Y", register[at])
		operands := []string{in.memory}
		for _, v := range in.inputs {
			operands = append(operands, fmt.Sprint("Y", register[v]))
		}
		switch in.name {
		case load:
			line(loader, in.memory, result)
		case store:
			line(storer, fmt.Sprint(storedRegister, register[in.inputs[0]]), in.memory)
		case fused:
			line("VMOVAPD", operands[1], result)
			line("VFMADD213PD", operands[3], operands[2], result)
		default:
			line(in.name, append(operands, result)...)
		}
	}
	return text.String()
}

// data declares the constants that the loops use.
func (p *program) data() string {
	text := "\n"
	for i, bits := range p.constants {
		text += fmt.Sprintf("DATA constants<>+%d(SB)/8, $0x%016x\n", 8*i, bits)
	}
	return text + fmt.Sprintf("GLOBL constants<>(SB), RODATA|NOPTR, $%d\n", 8*len(p.constants))
}

// combineAssembly keeps the sixteen sums of Combine in four registers.
func combineAssembly() string {
	each := func(format string) (text string) {
		for i := range 4 {
			text += strings.NewReplacer("SUM", fmt.Sprint("Y", i), "AT", fmt.Sprint(32*i)).Replace(format)
		}
		return text
	}
	return `
TEXT ·combineWide(SB), NOSPLIT, $0-64
	MOVQ sums+0(FP), DI
	MOVQ rows_base+8(FP), SI
	MOVQ stride+32(FP), DX
	MOVQ weights_base+40(FP), BX
	MOVQ weights_len+48(FP), CX
` + each("\tVXORPD SUM, SUM, SUM\n") + `	TESTQ CX, CX
	JEQ done
row:
	VBROADCASTSD (BX), Y4
` + each("\tVMULPD AT(SI), Y4, Y5\n\tVADDPD Y5, SUM, SUM\n") + `	LEAQ (SI)(DX*8), SI
	ADDQ $8, BX
	DECQ CX
	JNE row
done:
` + each("\tVMOVUPD SUM, AT(DI)\n") + "\tVZEROUPPER\n\tRET\n"
}
