package graph

// FromRun is the From of the flag that every number of a failed run carries.
const FromRun = "the failed run"
