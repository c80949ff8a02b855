package pipeline

import (
	"sync"
	"sync/atomic"
)

// Each calls a step for i in [0, n), on the stage's own core and on any that
// fall idle. newWorker is called once per goroutine, so the step it returns may
// keep scratch space; what a step computes must not depend on what was there before.
// Each stops at an interrupt or an error, and returns the error of the lowest i.
func (e *Env) Each(n int, newWorker func() func(i int) error) error {
	l := &loop{env: e, n: n, newWorker: newWorker, failedAt: n, outermost: e.depth.Add(1) == 1}
	defer e.depth.Add(-1)

	finished := make(chan struct{})
	var helpers sync.WaitGroup
	for range min(cap(e.host.Cores), n) - 1 {
		helpers.Go(func() {
			select {
			case e.host.Cores <- struct{}{}:
				l.work()
				<-e.host.Cores
			case <-finished:
			}
		})
	}
	l.work()
	close(finished)
	helpers.Wait()
	if err := e.ctx.Err(); err != nil {
		return err
	}
	return l.err
}

type loop struct {
	env        *Env
	n          int
	newWorker  func() func(int) error
	outermost  bool
	next, done atomic.Int64

	mu       sync.Mutex
	failedAt int
	err      error
}

func (l *loop) work() {
	var step func(int) error
	attempt := func(i int) (err error) {
		defer catchPanic(&err)
		if step == nil {
			step = l.newWorker()
		}
		return step(i)
	}
	for l.env.ctx.Err() == nil {
		i := int(l.next.Add(1)) - 1
		if i >= l.n {
			return
		}
		if err := attempt(i); err != nil {
			l.fail(i, err)
			return
		}
		if progress := l.env.host.Progress; progress != nil && l.outermost {
			progress(int(l.done.Add(1)), l.n)
		}
	}
}

// fail hands out no more steps. Every lower step has already been handed out,
// so the lowest failure is the same for any number of workers.
func (l *loop) fail(i int, err error) {
	l.next.Store(int64(l.n))
	l.mu.Lock()
	defer l.mu.Unlock()
	if i < l.failedAt {
		l.failedAt, l.err = i, err
	}
}
