package command

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// runWithChildren runs a program in a job object, which its children join. Closing the
// job ends them all: when the program ends, when it is cancelled, and if Pecten is killed.
// Where there can be no job, cancelling still ends the program itself, as it does by default.
func runWithChildren(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{}
	quoteBatchFile(cmd)
	job, err := newJob()
	if err != nil {
		return cmd.Run()
	}
	defer func() { _ = windows.CloseHandle(job) }()
	// The program waits until it is in the job, so that no child of it can start outside.
	cmd.SysProcAttr.CreationFlags = windows.CREATE_SUSPENDED
	if err := cmd.Start(); err != nil {
		return err
	}
	_ = cmd.Process.WithHandle(func(process uintptr) { _ = windows.AssignProcessToJobObject(job, windows.Handle(process)) })
	if err := resume(uint32(cmd.Process.Pid)); err != nil {
		return errors.Join(err, cmd.Process.Kill(), cmd.Wait())
	}
	return cmd.Wait()
}

// quoteBatchFile starts a batch file through cmd.exe, as Windows would, but with its path in
// quotes. Otherwise cmd.exe cuts the path of a folder such as R&D at the ampersand.
func quoteBatchFile(cmd *exec.Cmd) {
	if ending := strings.ToLower(filepath.Ext(cmd.Path)); ending != ".bat" && ending != ".cmd" {
		return
	}
	line := `"` + cmd.Path + `"`
	for _, arg := range cmd.Args[1:] {
		line += " " + syscall.EscapeArg(arg)
	}
	cmd.Path = shellIn(os.Getenv("SystemRoot"))
	cmd.SysProcAttr.CmdLine = `cmd.exe /d /s /c "` + line + `"` // /d skips the user's start-up commands; /s drops the outer quotes
}

// newJob makes a job object whose processes end when it is closed.
func newJob() (windows.Handle, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return 0, err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	var pinned runtime.Pinner // the call takes the address as a number
	pinned.Pin(&limits)
	defer pinned.Unpin()
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err != nil {
		return 0, errors.Join(err, windows.CloseHandle(job))
	}
	return job, nil
}

// resume starts the threads of a process that was created suspended.
func resume(process uint32) error {
	threads, err := windows.CreateToolhelp32Snapshot(windows.TH32CS_SNAPTHREAD, 0)
	if err != nil {
		return err
	}
	defer func() { _ = windows.CloseHandle(threads) }()
	entry := windows.ThreadEntry32{Size: uint32(unsafe.Sizeof(windows.ThreadEntry32{}))}
	for err = windows.Thread32First(threads, &entry); err == nil; err = windows.Thread32Next(threads, &entry) {
		if entry.OwnerProcessID != process {
			continue
		}
		thread, err := windows.OpenThread(windows.THREAD_SUSPEND_RESUME, false, entry.ThreadID)
		if err != nil {
			return err
		}
		_, err = windows.ResumeThread(thread)
		if err := errors.Join(err, windows.CloseHandle(thread)); err != nil {
			return err
		}
	}
	if errors.Is(err, windows.ERROR_NO_MORE_FILES) { // the end of the list
		return nil
	}
	return err
}
