package language

import (
	"cmp"
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/files/remote"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

type remoteBlock struct {
	URL       string `arg:"url" doc:"The address of the folder that holds the files."`
	Into      string `arg:"into" doc:"The folder to put them in, from the pipeline's."`
	Checksums string `arg:"checksums" doc:"A file of their hashes and names, as sha256sum writes it."`
}

// remotesFirst puts the remote blocks before the inputs that read their files. For pecten fetch, it returns only them.
func (p *program) remotesFirst(declared []*decl) []*decl {
	remotes := slices.DeleteFunc(slices.Clone(declared), func(d *decl) bool { return d.root != remoteRoot })
	if p.RemotesOnly {
		return remotes
	}
	return append(remotes, declared...)
}

// readRemote adds a remote block, with the files that its checksums list, to the graph. It downloads nothing.
func (s *scope) readRemote(d *decl) graph.Diagnostics {
	if d.waits || len(d.inputs) > 0 {
		return s.Refuse(d.site(), finding.NotKnownYet, "Files are fetched before any is read, so a remote block can use only variables and locals made of them.")
	}
	block, dec, ok := decodeBlock[remoteBlock](s, d)
	if !ok {
		return dec.Diags
	}
	base, err := remote.ParseURL(block.URL)
	if err != nil {
		return s.Refuse(dec.Locate("url"), finding.OutOfRange, "The url cannot be used: %v.", err)
	}
	var remarks pipeline.Remarks
	into, _ := s.files.FindFile(&remarks, nil, block.Into) // the folder need not exist yet
	checksums, err := s.files.FindFile(&remarks, nil, block.Checksums)
	if err != nil {
		return s.FromErrorAt(dec.Locate("checksums"), err)
	}
	r := &graph.Remote{Address: d.address(), URL: block.URL, Into: s.Source.Locate(into), Range: diagnose.Place(d.site().At)}
	list, err := s.files.Read(checksums)
	if err == nil {
		r.Files, err = remote.List(base, list)
	}
	if err != nil {
		return s.Refuse(dec.Locate("checksums"), finding.Unreadable, "%s: %v.", block.Checksums, err)
	}
	s.graph.Remotes = append(s.graph.Remotes, r)
	return s.warningsAt(d.site(), remarks)
}

// listedFile is a file of a remote block.
type listedFile struct {
	remote.File
	from *graph.Remote
}

// listedFiles finds the remote files that a path or a pattern names. The keys are their absolute paths on this machine.
func (s *scope) listedFiles(pattern string) map[string]listedFile {
	found := map[string]listedFile{}
	for _, r := range s.graph.Remotes {
		relative, err := filepath.Rel(absolute(r.Into), absolute(s.Source.Locate(pattern)))
		if err != nil {
			continue
		}
		relative = filepath.ToSlash(relative)
		for _, f := range r.Files {
			if matches, _ := path.Match(relative, f.Name); matches || relative == f.Name {
				found[absolute(filepath.Join(r.Into, f.Name))] = listedFile{f, r}
			}
		}
	}
	return found
}

func absolute(name string) string {
	whole, _ := filepath.Abs(name)
	return whole
}

// checkFetched returns an error unless every remote file that a pattern names
// is among its matches. So a partial download is never read as if it were complete.
func (s *scope) checkFetched(pattern string, matches []string) error {
	absent := s.listedFiles(pattern)
	for _, name := range matches {
		_, err := s.files.Read(name)
		if len(absent) > 0 && !errors.Is(err, fs.ErrNotExist) {
			delete(absent, absolute(s.Source.Locate(name)))
		}
	}
	if len(absent) == 0 {
		return nil
	}
	var names []string
	var from *graph.Remote
	for _, f := range absent {
		names = append(names, f.Name)
		from = f.from
	}
	slices.Sort(names)
	return notFetched.Invalidf("", "%s lacks %s: %s.\nRun `pecten fetch`, with the same folder and variables, to download from %s.",
		from.Into, words.Count(len(names), "file"), words.List(names, 3), from.URL)
}

// citeRemotes checks the hashes of the remote files that an input has read. It
// returns the URL of the file or, if there are several, the URLs of their folders.
func (s *scope) citeRemotes(pattern string, read []string) (citation string, err error) {
	if len(s.graph.Remotes) == 0 {
		return "", nil
	}
	matched := s.listedFiles(pattern)
	var urls, folders []string
	for _, name := range read {
		at := absolute(s.Source.Locate(name))
		f, ok := matched[at]
		if !ok { // a reader opened it, as with the other parts of a shapefile
			f, ok = s.listedFiles(name)[at]
		}
		if !ok {
			continue
		}
		data, _ := s.files.Read(name)
		if got := pipeline.HashBytes(data); string(got) != f.SHA256 {
			advice := cmp.Or(files.LineEndAdvice(data, f.SHA256), "Move the file away and run `pecten fetch`, or update the checksums if the change is intended.")
			return "", inputChanged.Invalidf("", "The SHA-256 of %s is %s, but %s lists %s.\n%s", name, got, f.from.Address, f.SHA256, advice)
		}
		urls = append(urls, f.URL)
		folders = append(folders, f.from.URL)
	}
	if len(urls) > 1 {
		urls = value.SortedDistinct(folders)
	}
	return words.Enclose("<", strings.Join(urls, ">, <"), ">"), nil
}
