package pipeline

// Verdict is how far a check says that a result can be believed.
type Verdict string

// The verdicts, from the best to the worst.
const (
	OK       Verdict = "ok"
	Accepted Verdict = "accepted" // a doubt or a fail, for which the user gave a reason
	Doubt    Verdict = "doubt"
	Fail     Verdict = "fail"
)

// Score is one line of the scorecard that opens the report.
type Score struct {
	// Of names the argument that was checked, such as model. The report shows the line
	// under the stage that gave that argument. If Of is empty, it is under this stage.
	Of      string  `json:"of,omitempty"`
	Check   string  `json:"check"`
	Verdict Verdict `json:"verdict"`
	Text    string  `json:"text"`
}

// Score adds a line to the scorecard. It neither warns nor flags.
func (e *Env) Score(s Score) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.remarks.Scores = append(e.remarks.Scores, s)
}
