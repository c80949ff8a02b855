package value

import (
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/pipeline"
)

// PendingModelKind reports whether an unmarked value stands for a model that is
// still to come, and gives its kind. Such a model has no data.
func PendingModelKind(v cty.Value) (kind string, isPending bool) {
	if v.Type() != ModelType || !v.IsKnown() || v.IsNull() {
		return "", false
	}
	model, _ := v.EncapsulatedValue().(*pipeline.Model)
	return model.Kind, model.Data == nil
}

// IsPending reports whether an unmarked value is unknown, or is a table or a model that is still to come.
func IsPending(v cty.Value) bool {
	_, isPendingModel := PendingModelKind(v)
	t := AsTable(v)
	return !v.IsWhollyKnown() || isPendingModel || (t != nil && t.Pending)
}
