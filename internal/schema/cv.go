package schema

// HighestCV is the highest coefficient of variation that is not suspected to be a percentage.
// The mean of values that cannot be negative has an estimated CV of at most 1.
const HighestCV = 2
