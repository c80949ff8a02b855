package schedule

import "github.com/pecten-engine/pecten/internal/finding"

var (
	damagedEntry = finding.NewWarning(finding.Doc{
		Code:    "catalog.damaged-entry",
		Summary: "Damaged cache entry",
		Subject: "the stage",
		Meaning: "A file in the cache does not match its hash, so Pecten did not use it. The stage ran again, and the results are " +
			"not affected.",
		Remedy: "Nothing, if it happens once. If it happens again, check the disk, and run `pecten verify` on the runs that you " +
			"need.",
	})
	disprovedEntry = finding.NewWarning(finding.Doc{
		Code:    "catalog.disproved-entry",
		Summary: "Disproved cache entry",
		Subject: "the stage",
		Meaning: "Computing the stage again gave other results than the cached ones. So it depends on something that is not in its " +
			"key, such as an undeclared file, the time or an unseeded random number. It runs again this time.",
		Remedy: "Declare every file that the program reads in files, and set its random seed.",
	})
	strayPath = finding.NewWarning(finding.Doc{
		Code:    "command.undeclared-path",
		Summary: "Program uses an undeclared path",
		Subject: "watched or unwatched",
		Meaning: "An argument or a variable of a command stage names a path in the pipeline's folder. Such a file is not stored " +
			"with the run, so the run cannot be repeated from its record. If the path is not watched, a change to it does not " +
			"even rerun the stage.",
		Remedy: "List the files that the program reads in files, and those that it writes in keep. Then give the program their " +
			"names, without a folder.",
	})
	notClean = finding.NewError(finding.Doc{
		Code:    "run.not-clean",
		Summary: "Run has findings that are not accepted",
		Meaning: "With --strict, every warning and flag of the pipeline must be fixed or accepted with a reason. Like a run with a " +
			"failed check, this run is recorded as failed and gets no label. Its stages stay cached. The mark on simulated " +
			"data is not a finding.",
		Remedy: "Fix the cause of each finding, or add its key and your reason to the accept of its block. Findings about variables, " +
			"about accept itself, or in the pipeline's own locals cannot be accepted, and must be fixed.",
	})
)
