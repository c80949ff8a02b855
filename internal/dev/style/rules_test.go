package main

import "testing"

func TestRules(t *testing.T) {
	for statement, isFault := range map[string]bool{
		"if x := f(); x > 0 {}":                false,
		"if err = f(); err != nil {}":          false,
		"if s.x, err = f(); err != nil {}":     false,
		"switch x := f(); {}":                  false,
		"a, b = b, a":                          false,
		"low, high := f(0), f(1)":              false,
		"if s.yield, s.f = fish(), 1; last {}": true,
		"if x, y = f(); last {}":               true,
		"if x, ok = f(); !ok {}":               true,
		"if x = f(); x > 0 {}":                 true,
		"if n++; n > 5 {}":                     true,
		"if total += x; total > 5 {}":          true,
		"if log(); failed {}":                  true,
		"switch s.x = f(); {}":                 true,
		"rows, n = append(rows, row), n+1":     true,
		"a, b, c := f(), 0, 1":                 true,
		`x := map[bool]string{true: "a"}[b]`:   true,
	} {
		faults, err := checkFile("test.go", []byte("package p\nfunc f() {\n"+statement+"\n}"))
		if err != nil || (len(faults) > 0) != isFault {
			t.Errorf("%s: got %q, %v", statement, faults, err)
		}
	}
}
