package words

import "strconv"

// Spans writes each run of consecutive numbers as a range: 1, 2, 3, 5 gives
// "1-3" and "5". The numbers must be in increasing order.
func Spans(numbers []int) []string {
	var spans []string
	for first := 0; first < len(numbers); {
		last := first
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		span := strconv.Itoa(numbers[first])
		if last > first {
			span += "-" + strconv.Itoa(numbers[last])
		}
		spans = append(spans, span)
		first = last + 1
	}
	return spans
}

// Years lists increasing years for a message, as in "1975-1978, 1990 and 1992".
func Years(years []int) string { return List(Spans(years), 12) }
