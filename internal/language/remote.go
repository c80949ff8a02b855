package language

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/files/remote"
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

// remotesFirst puts remote blocks before the inputs that read their files. For
// a fetch, it leaves out all else.
func (p *program) remotesFirst(declared []*decl) []*decl {
	remotes := slices.DeleteFunc(slices.Clone(declared), func(d *decl) bool { return d.root != remoteRoot })
	if p.RemotesOnly {
		return remotes
	}
	return append(remotes, declared...)
}

func (s *scope) readRemote(d *decl) graph.Diagnostics {
	if d.waits || len(d.inputs) > 0 {
		return s.Invalid(d.site(), "Remote depends on data", "Files are fetched before any is read, so a remote block can use only variables and locals made of them.")
	}
	block, dec, ok := decodeBlock[remoteBlock](s, d)
	if !ok {
		return dec.Diags
	}
	base, err := remote.ParseURL(block.URL)
	if err != nil {
		return s.Invalid(dec.Locate("url"), "Wrong URL", "The url cannot be used: %v.", err)
	}
	r := &graph.Remote{Address: d.address(), URL: block.URL, Into: s.Source.Locate(block.Into), Range: diagnose.Place(d.site().At)}
	list, err := s.files.Read(block.Checksums)
	if err == nil {
		r.Files, err = remote.List(base, list)
	}
	if err != nil {
		return s.Invalid(dec.Locate("checksums"), "Cannot read the checksums", "%s: %v.", block.Checksums, err)
	}
	s.graph.Remotes = append(s.graph.Remotes, r)
	return nil
}

// listedFile is a file of a remote block.
type listedFile struct {
	remote.File
	from *graph.Remote
}

// listed finds the remote files that a path or pattern names, by their places on this machine.
func (s *scope) listed(pattern string) map[string]listedFile {
	found := map[string]listedFile{}
	for _, r := range s.graph.Remotes {
		below, err := filepath.Rel(absolute(r.Into), absolute(s.Source.Locate(pattern)))
		if err != nil {
			continue
		}
		for _, f := range r.Files {
			if matches, _ := path.Match(filepath.ToSlash(below), f.Name); matches || filepath.ToSlash(below) == f.Name {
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

// checkFetched wants every listed file that a pattern names to be among its
// matches, so that half a download is never read as the whole.
func (s *scope) checkFetched(pattern string, matches []string) error {
	absent := s.listed(pattern)
	for _, name := range matches {
		if _, err := s.files.Read(name); len(absent) > 0 && !isAbsent(err) {
			delete(absent, absolute(s.Source.Locate(name)))
		}
	}
	var names []string
	var from *graph.Remote
	for _, f := range absent {
		names, from = append(names, f.Name), f.from
	}
	if slices.Sort(names); names == nil {
		return nil
	}
	return pipeline.Invalidf("", "Input is not fetched", "%s lacks %s: %s.\nRun `pecten fetch`, with the same folder and variables, to download from %s.",
		from.Into, words.Count(len(names), "file"), words.List(names, 3), from.URL)
}

// citeRemotes checks the hashes of the remote files that an input read, and returns where they came from.
func (s *scope) citeRemotes(pattern string, read []string) (citation string, err error) {
	if len(s.graph.Remotes) == 0 {
		return "", nil
	}
	matched := s.listed(pattern)
	var urls, folders []string
	for _, name := range read {
		at := absolute(s.Source.Locate(name))
		f, ok := matched[at]
		if !ok { // a shapefile's companion
			f, ok = s.listed(name)[at]
		}
		if !ok {
			continue
		}
		data, _ := s.files.Read(name)
		if got := pipeline.HashBytes(data); string(got) != f.SHA256 {
			return "", pipeline.Invalidf("", "Input has changed", "The SHA-256 of %s is %s, but %s lists %s.\nMove the file away and run `pecten fetch`, or update the checksums if the change is meant.",
				name, got, f.from.Address, f.SHA256)
		}
		urls, folders = append(urls, f.URL), append(folders, f.from.URL)
	}
	if len(urls) > 1 {
		urls = value.Distinct(folders)
	}
	return words.Enclose("<", strings.Join(urls, ">, <"), ">"), nil
}
