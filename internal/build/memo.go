package build

import (
	"bytes"
	"encoding/json"
	"maps"
	"sync"

	"github.com/pecten-engine/pecten/pipeline"
)

// memo holds the digests that this executable has worked out, in this process or
// an earlier one. A catalog keeps it, so that most runs read no source.
var memo = struct {
	sync.Mutex
	digests map[string]pipeline.Hash
	working map[string]func() (pipeline.Hash, error)
}{digests: map[string]pipeline.Hash{}, working: map[string]func() (pipeline.Hash, error){}}

// digestOf is a remembered digest, or else the source's, or else the executable's.
func digestOf(name string, fromSource func() (pipeline.Hash, bool)) (pipeline.Hash, error) {
	memo.Lock()
	digest, work := memo.digests[name], memo.working[name]
	if digest == "" && work == nil {
		work = sync.OnceValues(func() (pipeline.Hash, error) {
			if digest, ok := fromSource(); ok {
				return digest, nil
			}
			return Executable()
		})
		memo.working[name] = work
	}
	memo.Unlock()
	if digest != "" {
		return digest, nil
	}
	digest, err := work()
	if err == nil {
		memo.Lock()
		defer memo.Unlock()
		memo.digests[name] = digest
	}
	return digest, err
}

// Memo is what [Recall] takes: the digests so far, after a hash of them and of the executable.
func Memo() []byte {
	memo.Lock()
	defer memo.Unlock()
	body, _ := json.Marshal(memo.digests) // only text
	return append([]byte(seal(body)+"\n"), body...)
}

// Recall adopts the digests of a [Memo], unless it is damaged or another executable's.
func Recall(data []byte) {
	sum, body, _ := bytes.Cut(data, []byte("\n"))
	var digests map[string]pipeline.Hash
	if pipeline.Hash(sum) == seal(body) && json.Unmarshal(body, &digests) == nil {
		memo.Lock()
		defer memo.Unlock()
		maps.Copy(memo.digests, digests)
	}
}

func seal(body []byte) pipeline.Hash {
	executable, _ := Executable()
	return pipeline.HashBytes(append([]byte(executable), body...))
}
