package checkpoint

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/sosbb/sosbb/sos/format"
)

// Store is where a checkpoint is kept.
type Store interface {
	// String names the place for the user.
	String() string
	// Open returns fs.ErrNotExist if there is no checkpoint yet, but one could be saved.
	Open() (io.ReadCloser, error)
	// Replace stores what write gives, whole or not at all.
	Replace(write func(io.Writer) error) error
}

// File is the store at a path.
type File string

func (f File) String() string { return string(f) }

// Open also makes sure that the file can be saved.
func (f File) Open() (io.ReadCloser, error) {
	path := string(f)
	if info, err := os.Stat(path); path == "-" || (err == nil && !info.Mode().IsRegular()) {
		return nil, errors.New("it is not an ordinary file")
	}
	if err := format.CheckOutput(path); err != nil {
		// Not wrapped: a missing folder must not pass for a missing checkpoint.
		return nil, errors.New(err.Error())
	}
	removeLeftovers(path)
	return os.Open(path)
}

// Replace writes a temporary file, syncs it and renames it.
func (f File) Replace(write func(io.Writer) error) error { return format.WriteAtomic(string(f), write) }

// removeLeftovers removes what killed processes left of their saves, which may be gigabytes.
func removeLeftovers(path string) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	neighbours, _ := os.ReadDir(filepath.Dir(path))
	for _, n := range neighbours {
		if strings.HasPrefix(n.Name(), "."+filepath.Base(path)+".sosbb-") && strings.HasSuffix(n.Name(), ".tmp") {
			_ = os.Remove(filepath.Join(filepath.Dir(path), n.Name()))
		}
	}
}
