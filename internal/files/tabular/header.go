package tabular

// sampleRows is how many rows are looked at to find the delimiter and the header.
const sampleRows = 200

// sample copies the first rows, up to any error, and the last comment above them.
func sample(all records) (rows []record, comment record, err error) {
	for rec, err := range all {
		if err != nil {
			return rows, comment, err
		}
		if !rec.comment {
			rows = append(rows, rec.clone())
		} else if rows == nil {
			comment = rec.clone()
		}
		if len(rows) == sampleRows {
			break
		}
	}
	return rows, comment, nil
}

// commonest is the size that most rows have, the larger if two tie, and how many have it.
func commonest(rows []record, size func(record) int) (mode, count int) {
	counts := map[int]int{}
	for _, rec := range rows {
		n := size(rec)
		counts[n]++
		if counts[n] > count || (counts[n] == count && n > mode) {
			mode, count = n, counts[n]
		}
	}
	return mode, count
}

// findHeader returns the row of names. An empty name is put in front if the rows
// start with R's row names. The row's line is 0 if the file has no header.
func (r *reader) findHeader(all records, delimiter byte) (record, error) {
	if r.HeaderLine > 0 {
		return r.headerOnLine(all, delimiter)
	}
	rows, comment, err := sample(all)
	switch {
	case len(rows) == 0 && err != nil:
		return record{}, err
	case len(rows) == 0 && r.Names != nil:
		noRows.Warnf(r, "it has no rows.\nRestore its data, or remove the file.")
		return record{}, nil
	case len(rows) == 0 && r.window() != window{}:
		return record{}, r.refuse(emptyFile, "it has no cells within range and last_line.\nCorrect those settings.")
	case len(rows) == 0:
		return record{}, r.refuse(emptyFile, "it is empty, or has only comments.\nCheck that it is the right file, and that it was saved completely.")
	case r.Names != nil:
		return record{}, r.checkHeadless(rows)
	}
	if header, ok := commentedHeader(comment, rows, delimiter); ok {
		return header, nil
	}
	if r.window().top == 0 {
		rows = rows[countTitles(rows, delimiter):]
	}
	return withRowNames(rows, delimiter), r.checkNames(rows)
}

// headerOnLine returns the header on the line that the setting header_line gives.
func (r *reader) headerOnLine(all records, delimiter byte) (record, error) {
	var rows []record
	for rec, err := range all {
		if err != nil && rows == nil {
			return rec, err
		}
		if err != nil || len(rows) == sampleRows {
			break
		}
		if rec.line == r.HeaderLine || (rows != nil && !rec.comment) {
			rows = append(rows, rec.clone())
		}
	}
	if rows == nil {
		return record{}, noHeader.Invalidf("header_line", "%s has nothing on line %d.\nSet header_line to the line with the names of the columns.", r.name, r.HeaderLine)
	}
	rows[0] = uncommented(rows[0], delimiter)
	return withRowNames(rows, delimiter), nil
}

// uncommented drops the # of "# year catch". With any other delimiter, a lone # names a column.
func uncommented(rec record, delimiter byte) record {
	if rec.comment && rec.cells[0] == "#" && delimiter == whitespace && len(rec.cells) > 1 {
		return rec.cut(1, len(rec.cells))
	}
	return rec
}

// commentedHeader returns the comment above the rows as a header, and reports whether it is one.
func commentedHeader(comment record, rows []record, delimiter byte) (record, bool) {
	width, _ := commonest(rows, record.width)
	header := uncommented(comment, delimiter)
	if header.width() == width+1 && header.cells[0] == "#" { // "#", a tab, and the names
		header = header.cut(1, len(header.cells))
	}
	switch {
	case header.line == 0 || header.width() != width:
		return header, false
	case header.cells[0] == "#" && width > 1:
		return header, true
	}
	first := rows[0]
	firstIsHeader := isScale(first) && yearsAcross(first) && first.count(isNumeral) > 1 // region, 2012, 2013
	firstIsData := first.count(isNumeral) > 0 && !firstIsHeader
	return header, header.count(isNumeral) == 0 && firstIsData
}

// withRowNames returns the first row as the header, with an empty name in front if the rows have R's row names.
func withRowNames(rows []record, delimiter byte) record {
	header := rows[0]
	if hasRowNames(rows, delimiter) {
		header.cells = append([]string{""}, header.cells...)
		header.kinds = nil
	}
	return header
}
