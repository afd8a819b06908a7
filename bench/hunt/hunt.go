package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/sosbb/sosbb/bench/hunt/internal/family"
)

// saveEvery is the most work that a killed hunt loses.
const saveEvery = 2 * time.Second

// hunt takes its families in turn, and raises the seed after each round.
type hunt struct {
	families []family.Family
	models   int
	seed     uint64
	// thorough solves each model in every setting.
	thorough bool
	// only, unless it is the zero setting, is the one way in which each model is solved.
	only setting
	// patience is the time for shrinking a failure.
	patience time.Duration
	folder   string
	// log hears of each failure at once, and of each model if verbose is set.
	log     io.Writer
	verbose bool
}

// run goes on from where the same hunt last stopped, until it is done or ctx ends.
func (h hunt) run(ctx context.Context) (*tally, error) {
	if err := os.MkdirAll(h.folder, 0o777); err != nil {
		return nil, err
	}
	path, err := tallyPath(h.folder, fmt.Sprint(names(h.families), h.seed, h.thorough, h.only, h.only.doubles))
	if err != nil {
		return nil, err
	}
	t, err := loadTally(path)
	if err != nil {
		return nil, err
	}
	saved := time.Now()
	for t.Done < h.models && ctx.Err() == nil {
		if err := h.next(ctx, t); err != nil {
			return nil, err
		}
		if time.Since(saved) > saveEvery {
			if err := t.save(path); err != nil {
				return nil, err
			}
			saved = time.Now()
		}
	}
	return t, t.save(path)
}

// next examines one more model, and keeps its gravest failure.
func (h hunt) next(ctx context.Context, t *tally) error {
	f, seed := h.families[t.Done%len(h.families)], h.seed+uint64(t.Done/len(h.families))
	before := cpuTime()
	m := f.Model(seed)
	if h.verbose {
		fmt.Fprint(h.log, m.Name)
	}
	proved, findings := examine(ctx, m, h.settings(seed))
	if ctx.Err() != nil {
		return nil
	}
	c := countsOf(proved, findings)
	c.CPU = cpuTime() - before
	if h.verbose {
		fmt.Fprintf(h.log, "\t%s\t%d ms\n", proved, c.CPU.Milliseconds())
	}
	t.Done++
	t.Families[f.Name] = t.Families[f.Name].plus(c)
	first := slices.IndexFunc(findings, finding.wrong)
	if first < 0 {
		first = slices.IndexFunc(findings, finding.failed)
	}
	if first < 0 {
		return nil
	}
	failed, path := findings[first], filepath.Join(h.folder, m.Name+".lp")
	line := fmt.Sprintf("%s %s: %s: %s", path, failed.setting, failed.verdict, failed.detail)
	t.Failures = append(t.Failures, line)
	fmt.Fprintln(h.log, line)
	return keep(ctx, path, m, proved, failed, h.patience)
}

func (h hunt) settings(seed uint64) []setting {
	switch {
	case h.only != setting{}:
		return []setting{h.only}
	case h.thorough:
		return settings()
	}
	return rotation(seed)
}

func names(families []family.Family) []string {
	list := make([]string, len(families))
	for k, f := range families {
		list[k] = f.Name
	}
	return list
}
