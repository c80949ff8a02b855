package command

import "github.com/pecten-engine/pecten/internal/finding"

var (
	failed = finding.NewError(finding.Doc{
		Code:    "command.failed",
		Summary: "Command failed",
		Meaning: "The program could not be started, or it ended with an exit code other than 0. Pecten uses none of the files that it wrote.",
		Remedy: "Read the end of the log in the message. The program's folder is kept, so you can run it there yourself. The program gets " +
			"only the files in files and tables, and inherits no environment variables, so set those that it needs in env.",
	})
	timedOut = finding.NewError(finding.Doc{
		Code:    "command.timed-out",
		Summary: "Command timed out",
		Meaning: "The program was still running after timeout seconds, so Pecten ended it.",
		Remedy: "Raise timeout, which does not rerun the stages that are cached. If the program should be faster, read its log for a step " +
			"that does not end.",
	})
	noResult = finding.NewError(finding.Doc{
		Code:    "command.no-result",
		Summary: "Command left no result",
		Meaning: "The program ended with exit code 0, but a file named in a result block or in keep is missing or cannot be read. It must be " +
			"an ordinary file in the program's folder, within the size limit.",
		Remedy: "Make the program write the file in its working folder, with exactly the name given. Check its log, because some programs " +
			"end with exit code 0 after an error.",
	})
	outsideFolder = finding.NewError(finding.Doc{
		Code:    "command.file-outside-folder",
		Summary: "File is outside the folder",
		Meaning: "The program runs in a new folder with copies of the files that the stage declares. Pecten does not track a file outside " +
			"that folder, so a change to it would not rerun the stage.",
		Remedy: "List each file that the program reads in files, and use its name in the folder. Give names that are relative and do not " +
			"contain \"..\".",
	})
	programChanged = finding.NewError(finding.Doc{
		Code:    "command.program-changed",
		Summary: "Program has changed",
		Meaning: "The program's file was changed or removed during the run. Its results would be cached under the hash of the earlier " +
			"version.",
		Remedy: "Wait until the program is no longer being edited or installed, and run again.",
	})
	probeFailed = finding.NewError(finding.Doc{
		Code:    "command.probe-failed",
		Summary: "Probe failed",
		Meaning: "The probe is a second program whose output is part of the cache key, such as a list of package versions. It must exist, " +
			"end with exit code 0 within timeout, and print some text of at most 1 MiB.",
		Remedy: "Correct probe so that it prints versions or a checksum. Its first item must be the stage's program, one of its files, or a " +
			"program on its PATH.",
	})
	noFolder = finding.NewError(finding.Doc{
		Code:    "command.no-folder",
		Summary: "Cannot prepare the folder of a command",
		Meaning: "Pecten could not make the temporary folder in which the program runs, or could not write a file there.",
		Remedy: "Check that the temporary folder of your system (TMPDIR) exists, can be written to, and has free space. Also check that no " +
			"name in files or tables is both a file and a folder.",
	})
)
