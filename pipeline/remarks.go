package pipeline

// Remarks are the messages that a stage gives with its tables. They are cached with it.
type Remarks struct {
	Warnings []string `json:"warnings,omitempty"`
	Flags    []string `json:"flags,omitempty"`
	Notes    []string `json:"notes,omitempty"`
	Scores   []Score  `json:"scores,omitempty"`
	// Findings are the warnings and flags with their codes. An accepted finding
	// is listed here, but not in Warnings or Flags.
	Findings []Finding `json:"findings,omitempty"`
}

// Finding is a warning or a flag with its code, which `pecten explain` explains.
type Finding struct {
	Code     string `json:"code"`               // such as survey.single-tow
	Subject  string `json:"subject,omitempty"`  // what it is about, such as a year
	Text     string `json:"text"`               // what was found and, on a second line, what to do
	Flag     bool   `json:"flag,omitempty"`     // every number downstream carries it too
	Alias    string `json:"alias,omitempty"`    // another key that accepts it, such as q_prior[dredge]
	Accepted string `json:"accepted,omitempty"` // the user's reason for going on with it
}

// Report adds a finding. Unless it is accepted, its text is also added to Warnings or Flags.
func (r *Remarks) Report(f Finding) {
	r.Findings = append(r.Findings, f)
	switch {
	case f.Accepted != "":
	case f.Flag:
		r.Flags = append(r.Flags, f.Text)
	default:
		r.Warnings = append(r.Warnings, f.Text)
	}
}
