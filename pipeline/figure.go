package pipeline

// Mark is how a layer draws its rows.
type Mark string

// The marks. Intervals come from Low and High, or from SE.
const (
	Line    Mark = "line"    // Y against X, in row order, over a band if it has an interval
	Band    Mark = "band"    // the interval alone
	Points  Mark = "points"  // Y against X, with error bars if it has an interval
	Bars    Mark = "bars"    // from zero to Y, or from Low to High; X may be text
	Bubbles Mark = "bubbles" // at X and Y, with area by |Value| and colour by its sign
	Tiles   Mark = "tiles"   // a map of Value at X and Y, with a colour key
	HLine   Mark = "hline"   // a reference line at each row's Y, or at At
	VLine   Mark = "vline"   // a reference line at each row's X, or at At
)

// Figure is a plot of a stage's results, as data. The report draws it unless
// its layers have no rows. In a kind's caption, {level%} stands for the stage's argument
// level as a percentage, such as 95%, and likewise for its other arguments.
type Figure struct {
	Name    string  `json:"name"` // for the file: lower case and underscores
	Title   string  `json:"title"`
	Caption string  `json:"caption"` // what it shows and how to read it
	Section string  `json:"section"` // the report's heading
	Rank    int     `json:"rank"`    // lower comes first; a section has the lowest rank of its figures
	Layers  []Layer `json:"layers"`
	// Lead puts the figure at the front of the report. It is replaced there if a stage
	// that uses this one has a lead figure of the same quantity, or if the user chooses others.
	Lead bool `json:"lead,omitempty"`

	Split  string `json:"split,omitempty"`   // a column: one figure for each of its values
	Panels string `json:"panels,omitempty"`  // a column: one small panel for each of its values
	XLabel string `json:"x_label,omitempty"` // default: the first layer's column and unit
	YLabel string `json:"y_label,omitempty"`
	SameY  bool   `json:"same_y,omitempty"` // one y axis for all panels
	Map    bool   `json:"map,omitempty"`    // the same scale on both axes
}

// Layer draws columns of one result table. Rows with a null X or Y are not drawn.
type Layer struct {
	Mark  Mark              `json:"mark"`
	Table string            `json:"table,omitempty"` // the result's name
	Where map[string]string `json:"where,omitempty"` // only rows with these cells
	X     string            `json:"x,omitempty"`
	Y     string            `json:"y,omitempty"`
	Low   string            `json:"low,omitempty"`
	High  string            `json:"high,omitempty"`
	SE    string            `json:"se,omitempty"` // draws a 95% interval: lognormal if Y > 0, else normal
	Value string            `json:"value,omitempty"`
	Group string            `json:"group,omitempty"` // a column: one colour and legend entry for each of its values
	Label string            `json:"label,omitempty"` // the legend entry, without Group
	At    *float64          `json:"at,omitempty"`    // a reference line that needs no table
}
