package value

import (
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/pipeline"
)

// PendingModel stands for a model of a kind whose stage has not run. It has no data.
func PendingModel(kind string) cty.Value {
	return cty.CapsuleVal(ModelType, &pipeline.Model{Kind: kind})
}

// PendingModelKind reports whether an unmarked value is a [PendingModel], and gives its kind.
func PendingModelKind(v cty.Value) (kind string, isPending bool) {
	if v.Type() != ModelType || !v.IsKnown() || v.IsNull() {
		return "", false
	}
	model, _ := v.EncapsulatedValue().(*pipeline.Model)
	return model.Kind, model.Data == nil
}

// HasPendingModel reports whether a value is a [PendingModel] or contains one. It may be marked.
func HasPendingModel(v cty.Value) bool {
	for _, part := range cty.DeepValues(v) {
		part, _ = part.Unmark()
		if _, isPending := PendingModelKind(part); isPending {
			return true
		}
	}
	return false
}

// IsPending reports whether an unmarked value waits for a stage: it is unknown, or is a pending table or model.
func IsPending(v cty.Value) bool {
	_, isPendingModel := PendingModelKind(v)
	t := AsTable(v)
	return !v.IsWhollyKnown() || isPendingModel || (t != nil && t.Pending)
}
