//go:build wine

package main

import "testing"

// TestWine runs the Windows build under wine, beside the Linux build. The script .ci/wine sets it up.
// $EXE is the Windows build, and $LAB is this test program built for Windows.
func TestWine(t *testing.T) {
	runScripts(t, "testdata/wine", "EXE", "LAB", "WINEPREFIX", "WINEDEBUG", "LC_ALL")
}
