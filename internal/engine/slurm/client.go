package slurm

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
)

// callLimit is how long one of Slurm's commands may take.
const callLimit = 2 * time.Minute

// call runs one of Slurm's commands. An interrupt does not end it. Otherwise sbatch
// could be cut short, and its job be queued only after the run's jobs were cancelled.
func call(stdin, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), callLimit)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), isInterfering)
	var stdout, stderr bytes.Buffer
	cmd.Stdin = strings.NewReader(stdin)
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	if err := cmd.Run(); err != nil {
		return "", fmt.Errorf("%s: %w\n%s", name, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return stdout.String(), nil
}

// isInterfering reports whether a NAME=VALUE of the environment acts as an option that
// would hide jobs from squeue, make scancel ask or skip, or make sbatch wait or make an array.
func isInterfering(variable string) bool {
	prefixes := []string{"SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SBATCH_ARRAY_INX="}
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(variable, prefix) })
}

// submission is one call of sbatch.
type submission struct {
	name, comment, dir string
	command            []string
	tasks              []int // of an array; nil for a plain job
	resources          graph.Resources
	options            []string // the user's
}

// jobID names a job, or a task of an array. The local cluster has no name.
type jobID struct{ id, cluster string }

func (j jobID) String() string { return j.id + words.Enclose(" on ", j.cluster, "") }

// onCluster adds the option that sends squeue or scancel to a cluster.
func onCluster(cluster string, args ...string) []string {
	if cluster == "" {
		return args
	}
	return append(args, "--clusters="+cluster)
}

func submit(s submission) (jobID, error) {
	args := slices.Concat(s.options, []string{
		"--parsable", "--job-name=" + s.name, "--comment=" + s.comment, "--chdir=" + s.dir,
		"--no-requeue", // Pecten does the retries, and limits their number
		"--nodes=1", "--ntasks=1", "--cpus-per-task=" + strconv.Itoa(s.resources.CPUs),
	})
	if s.tasks == nil {
		args = append(args, "--output=0.log")
	} else {
		indexes := strings.Trim(strings.ReplaceAll(fmt.Sprint(s.tasks), " ", ","), "[]")
		args = append(args, "--output=%a.log", "--array="+indexes)
	}
	if s.resources.Memory != "" {
		args = append(args, "--mem="+s.resources.Memory)
	}
	if limit := s.resources.TimeLimit(); limit > 0 { // a bare number is minutes, Slurm's resolution
		args = append(args, "--time="+strconv.Itoa(int(math.Ceil(limit.Minutes()))))
	}
	script := "#!/bin/sh\nexec"
	for _, word := range s.command {
		script += " '" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	out, err := call(script+"\n", "sbatch", args...)
	if err != nil {
		return jobID{}, err
	}
	lines := strings.Split(strings.TrimSpace(out), "\n")
	id, cluster, _ := strings.Cut(lines[len(lines)-1], ";") // ID or ID;cluster
	if _, err := strconv.ParseUint(id, 10, 64); err != nil {
		return jobID{}, fmt.Errorf("sbatch printed %q, not a job's ID", out)
	}
	return jobID{id, cluster}, nil
}

// state is what squeue says of a job, or of a task of an array.
type state struct{ name, reason string }

// queue lists the jobs of one name, by ID or ID_TASK. It includes those that have
// ended, until the controller forgets them, after MinJobAge.
func queue(name, cluster string) (map[string]state, error) {
	out, err := call("", "squeue", onCluster(cluster, "--noheader", "--all", "--array", "--states=all", "--name="+name, "--format=%i|%T|%r")...)
	states := map[string]state{}
	for line := range strings.Lines(out) {
		if fields := strings.SplitN(strings.TrimSpace(line), "|", 3); len(fields) == 3 {
			states[fields[0]] = state{fields[1], fields[2]}
		}
	}
	return states, err
}
