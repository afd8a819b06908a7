// Package checkpoint is the saved form of a solve: what is known of the user's model, and
// each search that the solve has begun. There may be several, as for a model that falls
// into blocks.
//
// The format is in version1.go, frame.go and fingerprint.go. No other type is part of it.
package checkpoint

import (
	"errors"
	"io"
	"iter"

	"github.com/sosbb/sosbb/bnb/internal/search"
	"github.com/sosbb/sosbb/bnb/internal/tree"
)

// ErrOtherModel means that a checkpoint is sound but not of the model at hand.
var ErrOtherModel = errors.New("it is of another model")

// Answer is what is known of the user's model, in its own terms. It stays true whatever
// becomes of presolve and the search in later releases.
type Answer struct {
	// Status is empty until the solve has finished, to the relative gap Gap.
	Status           string
	Gap              float64
	Objective, Bound float64
	Values           []float64
	Nodes            int64
}

// Record is a search. Its open nodes are written after it, in pages.
type Record struct {
	// Model is the one searched, which presolve made of the user's.
	Model Fingerprint
	Root  Root
	// Gap and Cutoff are those under which regions were closed.
	Gap, Cutoff float64
	PartNames   []string
	State       search.State
}

// Search is a saved search. While it runs, Tree has its state and its nodes.
type Search struct {
	Record
	Reserve tree.Reserve
	Tree    *tree.Tree
}

// Write writes a checkpoint of count searches. Each tree waits while its own part is written.
func Write(w io.Writer, model Fingerprint, a Answer, count int, searches iter.Seq[Search]) error {
	f := newFrameWriter(w)
	f.value(headerV1{Model: model, Answer: freezeAnswer(a), Searches: count})
	for s := range searches {
		write := func(state *search.State, open [][]search.Node, reserve *tree.Reserve) {
			s.State = *state
			f.value(freezeRecord(s.Record))
			for _, nodes := range open {
				for page, err := range paginate(nodes) {
					f.frame(page, err)
				}
			}
			for page, err := range reserve.Pages() {
				f.frame(page, err)
			}
			f.frame(nil, nil)
		}
		if s.Tree != nil {
			s.Tree.Inspect(write)
		} else {
			write(&s.State, [][]search.Node{s.State.Open}, &s.Reserve)
		}
	}
	return f.err
}

// Read reads and checks a whole checkpoint of the model. The open nodes go to spill.
func Read(r io.Reader, model Fingerprint, spill *tree.Spill) (Answer, []Search, error) {
	f, err := newFrameReader(r)
	if err != nil {
		return Answer{}, nil, err
	}
	var h headerV1
	if err := f.value(&h); err != nil {
		return Answer{}, nil, err
	}
	if h.Model != model {
		return Answer{}, nil, ErrOtherModel
	}
	var searches []Search
	for range h.Searches {
		s := Search{Reserve: tree.Reserve{Spill: spill, Decode: decodePage}}
		if err := s.read(f); err != nil {
			return Answer{}, nil, err
		}
		searches = append(searches, s)
	}
	return h.Answer.thaw(), searches, f.end()
}

func (s *Search) read(f *frameReader) error {
	var record recordV1
	if err := f.value(&record); err != nil {
		return err
	}
	s.Record = record.thaw()
	if err := s.Root.Check(); err != nil {
		return damaged(err)
	}
	if err := s.State.Check(s.Root.Problem); err != nil {
		return damaged(err)
	}
	for {
		page, err := f.frame()
		if err != nil || len(page) == 0 {
			return err
		}
		var part search.State
		if part.Open, err = decodePage(page); err == nil {
			err = part.Check(s.Root.Problem)
		}
		if err != nil {
			return damaged(err)
		}
		if err := s.Reserve.Add(page, part.Open); err != nil {
			return err
		}
	}
}
