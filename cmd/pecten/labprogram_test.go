package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// labProgram stands for a lab's own program. It carries out the script named by
// its argument, a line at a time.
func labProgram() {
	script, err := os.ReadFile(os.Args[1])
	for line := range strings.Lines(string(script)) {
		if err == nil {
			err = labStep(strings.Fields(os.ExpandEnv(line)))
		}
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(3)
	}
}

func labStep(step []string) error {
	switch step[0] {
	case "say":
		fmt.Println(strings.Join(step[1:], " "))
	case "clock":
		fmt.Println(time.Now().UnixNano())
	case "copy":
		data, err := os.ReadFile(step[1])
		if err != nil {
			return err
		}
		return os.WriteFile(step[2], data, 0o666)
	case "stamp": // a result that differs each time
		return os.WriteFile(step[1], fmt.Appendf(nil, "x\n%d\n", time.Now().UnixNano()%1e9), 0o666)
	case "spawn": // a child that runs another script
		return exec.Command(os.Args[0], step[1]).Start()
	case "hold": // a lock, until the process ends
		lock := flock.New(step[1])
		if err := lock.Lock(); err != nil {
			return err
		}
		time.Sleep(time.Minute)
		return lock.Close()
	case "open": // a file, as Excel does, until another file appears
		f, err := os.Open(step[1])
		if err != nil {
			return err
		}
		return errors.Join(labStep([]string{"stamp", step[2]}), labStep([]string{"await", step[3]}), f.Close())
	case "await":
		for range 2000 {
			if _, err := os.Stat(step[1]); err == nil {
				break
			}
			time.Sleep(10 * time.Millisecond)
		}
	}
	return nil
}
