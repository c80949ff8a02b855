package main

import (
	"fmt"
	"strings"
)

const (
	readTows  = `input "tows" { path = "tows.csv" }` + "\n"
	countTows = readTows + `output "n" { value = summarise(input.tows, [], { n = count() }) }`
	shapeTows = readTows + `output "n" { value = summarise(filter(mutate(input.tows, { density = catch / area }), density > 500 && depth < 200), [], { n = count() }) }`
)

// tables takes the cost of shaping as that of a process which shapes, less that of one which only reads.
func (b *bench) tables() []row {
	var csv strings.Builder
	csv.WriteString("tow,stratum,depth,area,catch\n")
	for i := range 1_000_000 {
		fmt.Fprintf(&csv, "%d,s%d,%d,0.0%d,%d.%d\n", i, i%40, 20+i%331, 11+i%79, i%97, i%10)
	}
	seconds := func(source string) float64 {
		dir := b.folder(map[string]string{"main.hcl": source, "tows.csv": csv.String()})
		return medianOf(5, func() float64 { return b.run(dir, b.pecten(), "validate").cpu })
	}
	read := seconds(countTows)
	return []row{{"a computed column and a filter, 1,000,000 rows", "reading them", "s of CPU", seconds(shapeTows) - read, read, 1}}
}
