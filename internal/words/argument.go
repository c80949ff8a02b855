package words

import (
	"runtime"
	"strings"
	"unicode"
)

// Argument writes a text as one argument of a command that a hint suggests. It uses no quotes
// or double quotes where it can, which sh, cmd.exe and PowerShell all read alike. The two
// Windows shells have no common way to write the other texts, so there it gives the placeholder.
func Argument(text, placeholder string) string {
	return argumentOn(runtime.GOOS, text, placeholder)
}

func argumentOn(system, text, placeholder string) string {
	plain := "_./:+=-"
	special := "\"$`!\\" // those that double quotes do not protect
	if system == "windows" {
		plain += `\`
		special = "\"$`!%“”„"
	}
	needsQuotes := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(plain, r)
	}
	switch {
	case text != "" && !strings.ContainsFunc(text, needsQuotes):
		return text
	case !strings.ContainsAny(text, special) && !strings.HasSuffix(text, `\`):
		return `"` + text + `"`
	case system == "windows":
		return placeholder
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
