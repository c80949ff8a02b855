package figure

import (
	"encoding/xml"
	"strings"
	"testing"
)

func TestTextStaysText(t *testing.T) {
	const text = "a\x1b[31m\x00\xff\uffff<b>&"
	svg := tidy([]byte(`<svg width="1" viewBox="0 0 1 1"><text>a`+"\x1b[31m\x00\xff\uffff</text></svg>"), text, text)
	var picture struct {
		Label string `xml:"aria-label,attr"`
		Text  string `xml:"text"`
	}
	if err := xml.Unmarshal(svg, &picture); err != nil || !strings.HasPrefix(picture.Text, "a [31m") || !strings.HasSuffix(picture.Label, "<b>&") {
		t.Errorf("%v: %+v", err, picture)
	}
}
