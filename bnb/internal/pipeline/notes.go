package pipeline

import (
	"fmt"
	"slices"
)

// Notef keeps a remark for the user, to go with the answer.
func (l *Ledger) Notef(format string, args ...any) {
	l.state.Lock()
	defer l.state.Unlock()
	l.notes = append(l.notes, fmt.Sprintf(format, args...))
}

// Notes returns the remarks of the whole family.
func (l *Ledger) Notes() []string {
	l.state.Lock()
	defer l.state.Unlock()
	return slices.Clone(l.notes)
}

// Noticef tells the user what cannot wait for the answer.
func (l *Ledger) Noticef(format string, args ...any) {
	l.calls.Lock()
	defer l.calls.Unlock()
	if l.watcher.OnNotice != nil {
		l.watcher.OnNotice(fmt.Sprintf(format, args...))
	}
}
