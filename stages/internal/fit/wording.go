package fit

import "strings"

// plainWording turns the text of the table review into that of a message. The table keeps
// its released wording, because a change would alter its hash, and earlier runs would no longer verify.
var plainWording = strings.NewReplacer(
	"all but ignores", "almost ignores",
	"It forces the stock's scale,", "That catch decides the size of the stock,",
	"rests mostly on", "comes mostly from",
	"pull hard against", "disagree strongly with",
	"Hold it fixed, or give data", "Give it a fixed value, or add data",
	"shapes the result", "affects the result",
	"next to nothing against", "very small compared with",
	"held down by", "kept low by",
	"maximum_f", "max_f",
)
