package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"time"

	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/format"
)

// reread returns m as its LP file gives it back. The order of the variables and terms may
// differ, and a failure may depend on it.
func reread(m *sos.Model) (*sos.Model, error) {
	var file bytes.Buffer
	if _, err := format.Write(&file, m, format.LP); err != nil {
		return nil, err
	}
	read, _, err := format.Read(&file, "model.lp")
	return read, err
}

// keep shrinks a model that failed for at most the given time, and writes it with its right
// value and the flags that show the failure.
func keep(ctx context.Context, path string, m *sos.Model, t truth, f finding, patience time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	note := "It failed as built in memory, and may not as read from this file."
	fails := func(candidate *sos.Model) bool {
		if ctx.Err() != nil {
			return false
		}
		read, err := reread(candidate)
		if err != nil {
			return false
		}
		plain := []setting{f.setting}
		if f.setting.certify {
			plain = []setting{{}}
		}
		proved, found := examine(ctx, read, plain)
		// A change of status would let the failure turn into another, or into a matter of tolerance.
		if ctx.Err() != nil || found[0].verdict != f.verdict || found[0].setting != f.setting || proved.status != t.status {
			return false
		}
		t, f, note = proved, found[0], fmt.Sprint("Shrunk from ", m.Name, ".")
		return true
	}
	fails(m)
	small := shrink(m, fails)
	return format.WriteAtomic(path, func(w io.Writer) error {
		fmt.Fprintf(w, "\\ %s\n\\ %s: %s: %q\n", note, f.setting, f.verdict, f.detail)
		_, err := format.Write(w, f.setting.given(small), format.LP)
		return err
	})
}
