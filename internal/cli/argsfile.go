package cli

import (
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"unicode/utf8"

	"github.com/pecten-engine/pecten/internal/finding"
)

// clientAPI tells a client, such as the R package, what this build can do. Raise it
// when a client comes to need something new. Level 1 has --args-file and show --format object.
const clientAPI = 1

// argsFileVariable names the file that --args-file reads.
const argsFileVariable = "PECTEN_ARGS_FILE"

// expandArgsFile replaces the one argument --args-file with the JSON list in a file.
// It is for languages that start programs through a shell. The flag takes no value,
// so the shell sees no text of the user's, not even the file's path.
func expandArgsFile(args []string) ([]string, error) {
	if len(args) == 0 || args[0] != "--args-file" {
		return args, nil
	}
	path := os.Getenv(argsFileVariable)
	if len(args) > 1 || path == "" {
		return nil, finding.WrongUsage.Invalidf("", "--args-file must be the only argument, and %s must name the file.\nPut all the other arguments in that file.", argsFileVariable)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, finding.Unreadable.Invalidf("", "The file of arguments cannot be read: %v.\nCheck the path in %s.", err, argsFileVariable)
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff")) // PowerShell starts UTF-8 with this mark
	var listed []*string                            // pointers, so that a null is not taken for empty text
	err = json.Unmarshal(data, &listed)
	if err != nil || len(listed) == 0 || slices.Contains(listed, nil) || !utf8.Valid(data) {
		return nil, finding.WrongUsage.Invalidf("", "%s is not a JSON list of texts in UTF-8.\nWrite the arguments as in [\"run\", \"--json\"].", path)
	}
	var expanded []string
	for _, arg := range listed {
		expanded = append(expanded, *arg)
	}
	return expanded, nil
}
