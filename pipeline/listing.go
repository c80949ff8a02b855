package pipeline

// Listing is a table for the report: some columns of a stage's result, under
// headings for a reader. The report leaves out a column that has only nulls, and
// a listing that has no rows.
type Listing struct {
	Name    string            `json:"name"` // lower case and underscores; no figure of the kind has it
	Title   string            `json:"title"`
	Caption string            `json:"caption,omitempty"`
	Section string            `json:"section"`
	Rank    int               `json:"rank"`            // its place in the section; a lower rank comes first
	Lead    bool              `json:"lead,omitempty"`  // is shown open in its section, and not collapsed
	Table   string            `json:"table"`           // the result's name
	Where   map[string]string `json:"where,omitempty"` // only rows with these cells
	Columns []Heading         `json:"columns"`         // if empty, all
}

// Heading is one column of a [Listing]. A number is rounded by its uncertainty,
// which is shown beside it.
type Heading struct {
	Column string `json:"column"`
	Label  string `json:"label,omitempty"` // default: the column's name; its unit is added
	// SE, Low and High name the columns of the uncertainty. Without any, those of
	// the column's own name with _se, _cv, or _low and _high are used.
	SE          string `json:"se,omitempty"`
	Low         string `json:"low,omitempty"`
	High        string `json:"high,omitempty"`
	Decimals    *int   `json:"decimals,omitempty"`    // fixes the digits after the point
	Probability bool   `json:"probability,omitempty"` // two decimals, "under 0.01" or "over 0.99"
}
