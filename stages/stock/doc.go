// Package stock defines the types that stages hand to one another: size bins,
// survey rows, yearly estimates, the height-weight relation and a fitted
// stock's biology. It defines no kind of stage.
//
// Heights are in mm and meat weights in g. Numbers are in millions, so that
// numbers times weights are tonnes.
package stock
