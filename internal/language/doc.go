// Package language turns a folder's *.hcl files into a [graph.Pipeline].
//
// Loading has three steps. It parses the files into declarations (parse.go), finds
// the references between them (reference.go), and prepares each declaration after
// those that it refers to (prepare.go). To prepare is to evaluate as far as possible
// before any stage has run, which finds most errors early. During a run, a scope
// (scope.go) evaluates the rest as the results arrive. Each type of block has a file.
//
// The packages below this one do the work inside an expression. Each imports only
// packages that are above it in this list:
//
//	value     values, tables as values, and the marks that record origins
//	syntax    walks and rewrites the syntax tree
//	recorder  finds and reads files, and keeps them for the run's record
//	limit     limits on the size of what an expression makes
//	conform   fits a value to a type without losing its origins
//	diagnose  errors and warnings with their place in the source
//	guard     catches mistakes that the HCL library would accept silently
//	decode    fills tagged structs from blocks and values
//	frame     the column evaluator behind filter, mutate and summarise
//	builtin   the functions, including the table functions
//	trace     follows each number, for pecten influence
package language
