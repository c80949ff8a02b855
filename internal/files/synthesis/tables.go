package synthesis

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A label such as SSB_2022 is a quantity and a year. In Grow_std_1_Fem_L_1200 the number is a length.
var (
	yearly    = regexp.MustCompile(`^(.+)_(\d{4})$`)
	notYearly = regexp.MustCompile(`_(L|A)$`)
)

func (r report) derived() (*Table, error) {
	t, err := r.section("DERIVED_QUANTITIES", "label")
	if err != nil {
		return nil, err
	}
	t.keep(3, 2)
	t.Header.Cells = []string{"label", "quantity", "year", "value", "sd"}
	for i, row := range t.Rows {
		quantity, year := row.Cells[0], ""
		if m := yearly.FindStringSubmatch(quantity); m != nil && !notYearly.MatchString(m[1]) {
			quantity, year = m[1], m[2]
		}
		t.Rows[i].Cells = slices.Insert(row.Cells, 1, quantity, year)
	}
	t.dropZeroSDs()
	return t, nil
}

// dropZeroSDs makes the SDs null if they are all zero. The model writes zeros when it has no Hessian.
func (t *Table) dropZeroSDs() {
	j := t.column("sd")
	if j < 0 {
		return
	}
	hasZero := false
	for _, row := range t.Rows {
		if j >= len(row.Cells) || row.Cells[j] == "_" || row.Cells[j] == "" {
			continue
		}
		if row.Cells[j] != "0" {
			return
		}
		hasZero = true
	}
	if !hasZero {
		return
	}
	for _, row := range t.Rows {
		if j < len(row.Cells) {
			row.Cells[j] = ""
		}
	}
	noSD.Warnf(&t.Remarks, "every SD is 0, so they were read as null.\nRun the model without -nohess, and check that it can invert the Hessian.")
}

func (r report) timeSeries() (*Table, error) {
	t, err := r.section("TIME_SERIES", "area")
	if err != nil {
		return nil, err
	}
	t.rename("Yr", "year")
	t.allowAbsent("SSB_vir_LH", "SPB_vir_LH", "ABC_buffer")
	return t, nil
}

// allowAbsent fills in last columns that some versions leave blank in some rows.
func (t *Table) allowAbsent(last ...string) {
	n := len(t.Header.Cells)
	required := n
	for required > 0 && slices.Contains(last, t.Header.Cells[required-1]) {
		required--
	}
	for i, row := range t.Rows {
		if len(row.Cells) >= required && len(row.Cells) < n {
			t.Rows[i].Cells = append(row.Cells, make([]string, n-len(row.Cells))...)
		}
	}
}

// parameters leaves out the quantiles after the prior, which only serve to draw it.
func (r report) parameters() (*Table, error) {
	t, err := r.section("PARAMETERS", "num")
	if err != nil {
		return nil, err
	}
	t.rename("Parm_StDev", "sd", "Prior_Like", "Pr_Like")
	sd := t.column("sd")
	priorType := t.column("Pr_type")
	last := t.column("Pr_Like")
	if sd < 0 || priorType < sd || last < priorType {
		return nil, fmt.Errorf("line %d lacks one of Parm_StDev, Pr_type and Pr_Like", t.Header.Line)
	}
	t.keep(last+1, sd+1)
	for _, row := range t.Rows {
		if len(row.Cells) > priorType && slices.Contains([]string{"No_prior", "dev", "F"}, row.Cells[priorType]) {
			clear(row.Cells[priorType+1:])
		}
	}
	t.dropZeroSDs()
	return t, nil
}

func (r report) indexFits() (*Table, error) {
	t, err := r.section("INDEX_2", "fleet")
	if err != nil {
		return nil, err
	}
	t.rename("Yr", "year", "Name", "fleet_name")
	// SuprPer may be blank, which would shift the last column into its place.
	j := t.column("SuprPer")
	for i, row := range t.Rows {
		if j == len(t.Header.Cells)-2 && len(row.Cells) == j+1 {
			t.Rows[i].Cells = slices.Insert(row.Cells, j, "")
		}
	}
	return t, nil
}

func (r report) likelihood() (*Table, error) {
	t, err := r.section("LIKELIHOOD", "component")
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(t.Rows, func(row Row) bool { return row.Cells[0] == "Fleet:" }); i >= 0 {
		t.Rows = t.Rows[:i]
	}
	t.keep(3, 2)
	t.Header.Cells = []string{"component", "value", "lambda"}
	return t, nil
}

// fleetLikelihood reads the block of LIKELIHOOD that has a column for each fleet. It gives a row for each component and fleet.
func (r report) fleetLikelihood() (*Table, error) {
	wide, err := r.section("LIKELIHOOD", "fleet:")
	if err != nil {
		return nil, err
	}
	t := &Table{Header: Row{wide.Header.Line, []string{"component", "fleet", "value"}}}
	fleets := wide.Header.Cells
	for _, row := range wide.Rows {
		if len(row.Cells) != len(fleets) {
			return wide, nil // Read then refuses it, and names the line
		}
		for j := 2; j < len(fleets); j++ { // after the label and the sum
			t.Rows = append(t.Rows, Row{row.Line, []string{strings.TrimSuffix(row.Cells[0], ":"), fleets[j], row.Cells[j]}})
		}
	}
	return t, nil
}

func (r report) run() (*Table, error) {
	version, _ := r.value("#V")
	if version == "" {
		version, _ = r.value("SS-V") // before 3.20
	}
	version, _, _ = strings.Cut(version, ";")
	gradient, line := r.value("Convergence_Level:")
	if line == 0 {
		return nil, errors.New("it has no line Convergence_Level")
	}
	hessian, _ := r.value("Hessian:")
	if _, err := strconv.ParseFloat(hessian, 64); err != nil {
		hessian = "" // "Not requested"
	}
	active, _ := r.value("Active_count:")
	return &Table{
		Header: Row{1, []string{"version", "gradient", "log_det_hessian", "active_parameters"}},
		Rows:   []Row{{line, []string{version, gradient, hessian, active}}},
	}, nil
}

// maxGradient is well above the 0.0001 that the model aims for, which accepted fits often miss.
const maxGradient = 0.1

func (r report) checkGradient(t *Table) {
	text, line := r.value("Convergence_Level:")
	gradient, err := strconv.ParseFloat(text, 64)
	isSmall := err == nil && math.Abs(gradient) <= maxGradient
	if line > 0 && !isSmall {
		largeGradient.Warnf(&t.Remarks, "the final gradient on line %d is %s, so the model may not have converged.\nRun it again from its estimates, and read warning.sso.", line, text)
	}
}
