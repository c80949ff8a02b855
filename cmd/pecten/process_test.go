//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

// process is a real pecten process.
type process struct {
	*exec.Cmd
	t      *testing.T
	stdout bytes.Buffer
	mu     sync.Mutex
	stderr bytes.Buffer
}

func (p *process) Write(b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.stderr.Write(b)
}

func (p *process) log() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.stderr.String()
}

func folderWith(t *testing.T, source string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "main.hcl"), []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	return dir
}

func launch(t *testing.T, dir string, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{Cmd: cmd, t: t}
	p.Dir, p.Stdout, p.Stderr = dir, &p.stdout, p
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = p.Process.Kill() })
	return p
}

func start(t *testing.T, dir string, args ...string) *process {
	t.Helper()
	return launch(t, dir, exec.Command("pecten", append(args, "--json", "--verbose")...))
}

// exit waits for the process, which must end with the code.
func (p *process) exit(code int) *process {
	p.t.Helper()
	_ = p.Wait()
	if p.ProcessState.ExitCode() != code {
		p.t.Fatalf("%v: %v, want exit code %d\n%s%s", p.Args, p.ProcessState, code, &p.stdout, p.log())
	}
	return p
}

func (p *process) says(text string) {
	p.t.Helper()
	if !strings.Contains(p.log(), text) {
		p.t.Errorf("%v does not say %q:\n%s", p.Args, text, p.log())
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (p *process) await(text string) {
	p.t.Helper()
	eventually(p.t, text, func() bool { return strings.Contains(p.log(), text) })
}

func (p *process) summary() (s store.Summary) {
	p.t.Helper()
	if err := json.Unmarshal(p.stdout.Bytes(), &s); err != nil {
		p.t.Fatal(err)
	}
	return s
}

func (p *process) count(status store.Status) (n int) {
	for _, s := range p.summary().Stages {
		if s.Status == status {
			n++
		}
	}
	return n
}

func (p *process) hashes() map[string]pipeline.Hash {
	all := map[string]pipeline.Hash{}
	for _, s := range p.summary().Stages {
		for name, hash := range s.Results {
			all[s.Address+"."+name] = hash
		}
	}
	return all
}

func (p *process) equals(other *process) {
	p.t.Helper()
	if got, want := p.hashes(), other.hashes(); len(want) == 0 || !maps.Equal(got, want) {
		p.t.Errorf("%v gives %v, but %v gives %v", p.Args, got, other.Args, want)
	}
}
