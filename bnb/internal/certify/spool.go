package certify

import (
	"bytes"
	"fmt"
	"io"
	"os"
)

// spoolMemory is how many bytes a spool holds before it turns to a temporary file.
const spoolMemory = 16 << 20

// spool is pieces that are written once and then read any number of times.
type spool struct {
	// inMemory forbids the file.
	inMemory bool
	// pieces has what came first, and file, if any, the rest, with the given lengths.
	pieces         [][]byte
	file           *os.File
	lengths        []int
	inPieces, size int64
	err            error
}

// write takes over a piece. It keeps its first error for the readers, since a search cannot be told of it.
func (s *spool) write(piece []byte) {
	if s.inMemory || s.inPieces < spoolMemory {
		s.pieces, s.inPieces = append(s.pieces, piece), s.inPieces+int64(cap(piece))
		return
	}
	if s.file == nil && s.err == nil {
		if s.file, s.err = os.CreateTemp("", "sosbb-proof-"); s.err == nil {
			// Where an open file can be unlinked, not even a kill leaves it behind.
			_ = os.Remove(s.file.Name())
		}
	}
	if s.err == nil {
		_, s.err = s.file.WriteAt(piece, s.size)
		s.size, s.lengths = s.size+int64(len(piece)), append(s.lengths, len(piece))
	}
}

func (s *spool) failure() error {
	if s.err != nil {
		return fmt.Errorf("no room for the proof among the temporary files: %w", s.err)
	}
	return nil
}

// reader returns all pieces, one after another.
func (s *spool) reader() (io.Reader, error) {
	var parts []io.Reader
	for _, piece := range s.pieces {
		parts = append(parts, bytes.NewReader(piece))
	}
	if s.file != nil {
		parts = append(parts, io.NewSectionReader(s.file, 0, s.size))
	}
	return io.MultiReader(parts...), s.failure()
}

// all yields each piece, which must not be changed, or else an error.
func (s *spool) all(yield func([]byte, error) bool) {
	if err := s.failure(); err != nil {
		yield(nil, err)
		return
	}
	for _, piece := range s.pieces {
		if !yield(piece, nil) {
			return
		}
	}
	var offset int64
	for _, length := range s.lengths {
		piece := make([]byte, length)
		if _, err := s.file.ReadAt(piece, offset); !yield(piece, err) {
			return
		}
		offset += int64(length)
	}
}

func (s *spool) close() {
	if s.file != nil {
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
	*s = spool{}
}
