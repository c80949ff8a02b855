package words

import (
	"os/exec"
	"testing"
)

func TestArgumentOnWindows(t *testing.T) {
	for text, want := range map[string]string{
		`C:\stocks\Sète`: `C:\stocks\Sète`,
		"May 2024":       `"May 2024"`,
		"fit[MA],it's":   `"fit[MA],it's"`,
		"a&b":            `"a&b"`,
		"$5":             "NAME", // PowerShell would put in a variable
		"50% to 60%":     "NAME", // and so would cmd.exe
		`say "a"`:        "NAME",
		`my stock\`:      "NAME", // the backslash would escape the closing quote
	} {
		if got := argumentOn("windows", text, "NAME"); got != want {
			t.Errorf("%s is written %s, want %s", text, got, want)
		}
	}
}

func TestShellReadsAnArgumentBack(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh")
	}
	for _, text := range []string{"final", "", "May 2024", "it's", `say "a"`, "$HOME", "`a`", `a\b`, "*", "~", "a;b", "#1", "it's $5"} {
		word := argumentOn("linux", text, "NAME")
		got, err := exec.CommandContext(t.Context(), "sh", "-c", "printf '<%s>' "+word).Output()
		if err != nil || string(got) != "<"+text+">" {
			t.Errorf("%s is written %s, which sh reads as %s (%v)", text, word, got, err)
		}
	}
}
