package language

import "github.com/pecten-engine/pecten/internal/finding"

// These are about variables.
var (
	variableWithoutValue = finding.NewError(finding.Doc{
		Code:    "variable.no-value",
		Summary: "Variable has no value",
		Meaning: "A variable has no default, and it was given no value.",
		Remedy: "For a variable of the pipeline, give the value with --var NAME=VALUE or in a file with --var-file. For a variable " +
			"of a module, add it as an argument of the module block. You can also give the variable a default.",
	})
	wrongVariableValue = finding.NewError(finding.Doc{
		Code:    "variable.wrong-value",
		Summary: "Wrong value for a variable",
		Meaning: "A variable's value does not fit its type, or fails one of its validation blocks. A variable without a type " +
			"takes the type of its default, if that is a number, a text or a truth value.",
		Remedy: "Correct the value. If the value is right, change the type or the validation in the variable's block.",
	})
	unknownVariable = finding.NewError(finding.Doc{
		Code:    "variable.unknown",
		Summary: "Unknown variable",
		Meaning: "A flag, a variable file or a module block sets a variable that is not declared. Pecten refuses it, because a " +
			"misspelt name would leave the real variable at its default.",
		Remedy: "Correct the name, or declare the variable.",
	})
	referenceInVariable = finding.NewError(finding.Doc{
		Code:    "variable.reference",
		Summary: "Reference in a variable",
		Meaning: "Variables get their values before anything else is evaluated. So a default must be a constant, and a validation " +
			"can refer only to variables.",
		Remedy: "Compute the value in a local. To test other values, use a check block.",
	})
	misplacedSE = finding.NewError(finding.Doc{
		Code:    "variable.misplaced-se",
		Summary: "Variable cannot have a standard error",
		Meaning: "se is the standard error of one number, for `pecten influence`. It is allowed only on a variable of the pipeline " +
			"whose value is a number.",
		Remedy: "Give each uncertain number its own variable in the pipeline, and declare se there.",
	})
	unusedVariable = finding.NewWarning(finding.Doc{
		Code:    "variable.unused",
		Summary: "Variable has no effect",
		Subject: "the variable",
		Meaning: "A variable was given a value, but nothing refers to it. The results are the same as without that value.",
		Remedy:  "Refer to the variable where it is meant to apply, or do not set it.",
	})
	unusedAttribute = finding.NewWarning(finding.Doc{
		Code:    "variable.unused-attribute",
		Summary: "Part of a value is not used",
		Subject: "the variable",
		Meaning: "The value has an attribute that the variable's type does not have, so that attribute is left out. If it is a " +
			"misspelt optional attribute, the default is used in its place.",
		Remedy: "Correct the name of the attribute, or add it to the type.",
	})
	variableSetTwice = finding.NewWarning(finding.Doc{
		Code:    "variable.set-twice",
		Summary: "Variable is set twice",
		Subject: "the variable",
		Meaning: "Two --var flags give different values to one variable. Only the last is used.",
		Remedy:  "Remove one of the flags. To compare two values, make two runs and use `pecten diff`.",
	})
)
