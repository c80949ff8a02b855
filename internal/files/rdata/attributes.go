package rdata

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// A class or an attribute can change what R's stored values mean. So any that is not listed here gets a warning.

// knownClasses has each class that is read correctly, with the attributes that belong to it.
var knownClasses = map[string][]string{
	// Classes that do not change the values.
	"AsIs": nil, "noquote": nil, "glue": nil, "vctrs_vctr": nil, "labelled": nil,
	"numeric": nil, "double": nil, "integer": nil, "logical": nil, "character": nil,
	"matrix": nil, "array": nil, "table": nil, "xtabs": {"call"},

	// Labels and numbers.
	"factor": {"levels", "contrasts"}, "ordered": nil, "integer64": nil, "units": {"units"},
	"haven_labelled": {"labels"}, "haven_labelled_spss": {"na_values", "na_range"},

	// Dates, times and durations.
	"Date": {"tzone", "tclass"}, "IDate": nil, "POSIXct": {"tzone", "tclass"}, "POSIXt": nil, "yearmon": nil, "yearqtr": nil,
	"chron": nil, "dates": {"origin", "format"}, "times": {"format"}, "ITime": nil, "hms": nil, "difftime": {"units"},
	"Duration": nil, "Period": {"year", "month", "day", "hour", "minute"},

	// Series.
	"ts": {"tsp"}, "mts": nil, "zoo": {"index"}, "zooreg": {"frequency"},
}

// plainAttributes give a vector's shape, or only describe it or say how to print it.
var plainAttributes = []string{
	"class", ".S3Class", "names", "dim", "dimnames", "comment", "label", "na.action",
	"format.spss", "format.stata", "format.sas", "display_width",
}

// frameAttributes are those that R and common packages give a data frame. None changes what its cells mean.
var frameAttributes = []string{
	"row.names", "out.attrs", "terms", "reshapeLong", "reshapeWide", // base R
	"spec", "problems", "groups", "vars", "drop", "indices", "group_sizes", "biggest_group_size", "labels", // readr and dplyr
	".internal.selfref", "sorted", "index", // data.table
	"sf_column", "agr", // sf
	"variable.labels", "var.labels", "codepage", "data_types", "notes", // foreign and haven
	"split_type", "split_labels", // plyr
}

// unknownParts lists an object's classes and attributes that Pecten does not know, for a message.
func unknownParts(o *object) (parts []string) {
	known := slices.Clone(plainAttributes)
	if isDataFrame(o) { // its class cannot change what the columns mean
		known = append(known, frameAttributes...)
	} else {
		for _, class := range o.attribute("class").allTexts() {
			attributes, isKnown := knownClasses[class]
			if !isKnown || (class == "Period" && !isPeriod(o)) {
				parts = append(parts, "the class "+words.Printable(class))
			}
			known = append(known, attributes...)
		}
	}
	for _, name := range o.attributes.allTexts() {
		if slices.Contains(known, name) {
			continue
		}
		part := "the attribute " + words.Printable(name)
		if texts := o.attribute(name).allTexts(); len(texts) == 1 && texts[0] != "" {
			part += fmt.Sprintf(" (%.30q)", texts[0])
		}
		parts = append(parts, part)
	}
	return parts
}

// checkAttributes warns of the meaning that is lost when only an object's values are read. name is empty for the whole table.
func (f *File) checkAttributes(t *Table, name string, o *object) {
	subject := pipeline.ColumnName(name)
	what := "the table"
	if name != "" {
		what = fmt.Sprintf("column %q", name)
	}
	if parts := unknownParts(o); parts != nil {
		unknownAttribute.About(subject).Warnf(&t.Remarks,
			"%s has %s, which Pecten does not know. Only the stored values were read.\nCheck that `pecten show` gives what R prints. If not, convert the values to plain numbers or text in R.",
			what, words.List(parts, 4))
	}
	if codes := o.attribute("labels"); o.is("haven_labelled") && codes.isVector() && codes.length > 0 {
		valueLabels.About(subject).Warnf(&t.Remarks,
			"%s was read as its codes, without their labels: %s.\nTo read the labels, apply haven::as_factor in R. List any code for missing data in missing.",
			what, f.describeCodes(codes))
	}
}

// describeCodes writes the first of a vector's named codes, as in 1 = "male".
func (f *File) describeCodes(codes *object) string {
	const most = 4
	var pairs []string
	for i := range min(codes.length, most) {
		code := f.label(codes, i)
		if codes.isNumeric() {
			code = realText(codes.real(f.order, i), 0)
		}
		pairs = append(pairs, fmt.Sprintf("%s = %.30q", code, f.label(codes.attribute("names"), i)))
	}
	if codes.length > most {
		pairs = append(pairs, "…")
	}
	return strings.Join(pairs, ", ")
}
