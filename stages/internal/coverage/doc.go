// Package coverage contains the studies of how often the stages' 95% intervals contain a
// simulated truth. Each simulator is written from a method's formulas, and shares no code with it.
package coverage
