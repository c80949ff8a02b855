package language

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/conform"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
)

type variableBlock struct {
	Default     *cty.Value `arg:"default,optional"`
	Description string     `arg:"description,optional"`
	SE          *float64   `arg:"se,optional" min:"0"`
}

type validationBlock struct {
	Condition bool   `arg:"condition" doc:"What the value must satisfy."`
	Message   string `arg:"error_message" doc:"What to say if it does not."`
}

const notPlain = "A variable cannot contain a table or a number that is not finite.\nGive it numbers, text and truth values, or lists and objects of them."

// readVariable sets the value of one of the pipeline's own variables, from its last override or its default.
func (s *scope) readVariable(d *decl) graph.Diagnostics {
	if diags := s.checkVariableReferences(d, d.refs); diags != nil {
		return diags
	}
	block, dec, ok := decodeBlock[variableBlock](s, d, "type", "validation")
	if !ok {
		return dec.Diags
	}
	typ, diags := s.variableType(d, block.Default)
	if diags.HasErrors() {
		return diags
	}
	given, setBy, diags := s.givenValue(d, block, typ.Type)
	if diags != nil {
		return diags
	}
	given = conform.WithDefaults(given, typ.defaults)
	v, err := conform.Convert(given, typ.Type)
	switch {
	case err != nil:
		return s.Refuse(d.site(), wrongVariableValue, "%s gives %s, but the type is %s: %v.\nCorrect the value, or change the type.", setBy, value.Describe(given), typeexpr.TypeString(typ.Type), err)
	case !value.IsPlain(v):
		return s.Refuse(d.site(), wrongVariableValue, notPlain)
	case block.SE != nil && v.Type() != cty.Number && !v.IsNull():
		return s.Refuse(dec.Locate("se"), misplacedSE, "%s has se, but is %s and not a number.\nGive each uncertain number a variable of its own.", d.name, value.Describe(v))
	}

	declaredAt := diagnose.Place(d.site().At)
	d.value = v
	if s.tracer != nil {
		d.value = s.tracer.Variable(d.name, declaredAt, v, block.SE)
	}
	d.value = d.value.Mark(value.VariableMark(d.name))
	s.graph.Variables = append(s.graph.Variables, graph.Variable{
		Name:        d.name,
		Value:       value.SourceText(v),
		SE:          block.SE,
		SetBy:       setBy,
		Description: block.Description,
		Range:       declaredAt,
	})
	return append(s.validateVariable(d, v), s.checkUsed(d, setBy, droppedAttribute(given, typ.Type))...)
}

// checkVariableReferences allows references only in a variable's validations, and only to variables.
func (p *program) checkVariableReferences(d *decl, refs []reference) graph.Diagnostics {
	for _, ref := range refs {
		if ref.to.root != variableRoot || d.isInArgument("default", ref.at) {
			return p.Refuse(d.site().With(ref.at), referenceInVariable, "A default must be a constant, and a validation can refer only to variables.\nCompute the value in a local.")
		}
	}
	return nil
}

// givenValue is the value of a variable's last override, or else its default. setBy says where it is from.
func (p *program) givenValue(d *decl, block variableBlock, typ cty.Type) (v cty.Value, setBy string, diags graph.Diagnostics) {
	given := block.Default
	setBy = "default"
	for _, o := range p.Overrides {
		if o.Name != d.name {
			continue
		}
		override, refusal := overrideValue(o, typ)
		if refusal != nil {
			return cty.NilVal, "", p.FromErrorAt(d.site(), refusal)
		}
		given = &override
		setBy = o.SetBy
	}
	if given == nil {
		return cty.NilVal, "", p.Refuse(d.site(), variableWithoutValue, "%s\nGive it a value with --var %s=… or --var-file.", words.Join(" ", d.name+" has no default.", block.Description), d.name)
	}
	return *given, setBy, nil
}

func (s *scope) validateVariable(d *decl, v cty.Value) graph.Diagnostics {
	ctx, diags := s.context(append(d.uses, use{decl: d}), cty.NilVal)
	return append(diags, s.validate(d, ctx, func(condition diagnose.Site, message string) graph.Diagnostics {
		return s.Refuse(condition, wrongVariableValue, "%s is %s. %s", d.name, value.SourceText(v), message)
	})...)
}

// validate evaluates a variable's validation blocks. failed makes the error for one whose condition is false.
func (p *program) validate(d *decl, ctx *hcl.EvalContext, failed func(condition diagnose.Site, message string) graph.Diagnostics) (diags graph.Diagnostics) {
	for _, b := range d.block.Body.Blocks {
		var rule validationBlock
		dec := p.newDecoder(d.site())
		dec.Decode(b, ctx, &rule)
		diags = append(diags, dec.Diags...)
		if dec.Complete() && !rule.Condition {
			diags = append(diags, failed(dec.Locate("condition"), rule.Message)...)
		}
	}
	return diags
}
