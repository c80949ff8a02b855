// Package coverage holds the studies of how often the stages' 95% intervals hold a
// simulated truth. Each simulator is written from a method's formulas, and shares no code with it.
package coverage
