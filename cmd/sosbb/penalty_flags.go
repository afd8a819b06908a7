package main

import (
	"cmp"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/sosbb/sosbb/bnb/judge"
	"github.com/sosbb/sosbb/relax"
)

// judgeFlags are those that penalty and check share.
type judgeFlags struct {
	timeLimit              seconds
	threads                int
	engine                 relax.Kind
	noCertify, json, quiet bool
}

func (f *judgeFlags) declare(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&f.json, "json", false, "print the verdict as one JSON object")
	flags.Var(&f.timeLimit, "time-limit", "stop after this time, and report what is left as undecided")
	flags.BoolVar(&f.noCertify, "no-certify", false, "do without exact arithmetic, which is faster")
	flags.IntVar(&f.threads, "threads", 0, "use `N` workers (default all cores)")
	declareEngine(cmd, &f.engine)
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print no progress")
	declareModelFlags(cmd)
}

func (f *judgeFlags) check() error { return cmp.Or(checkThreads(f.threads), checkEngine(f.engine)) }

// options counts the time limit from began.
func (f *judgeFlags) options(cmd *cobra.Command, began time.Time) judge.Options {
	o := judge.Options{TimeLimit: f.timeLimit.left(began), Threads: f.threads, Engine: f.engine, NoCertify: f.noCertify}
	if !f.quiet {
		o.OnProgress = progressOfStages(cmd.ErrOrStderr(), began)
	}
	return o
}

// progressOfStages logs what is being done, once the command has run long enough to ask.
func progressOfStages(w io.Writer, began time.Time) func(judge.Progress) {
	due := shortestLogPause
	return func(p judge.Progress) {
		elapsed := time.Since(began)
		if elapsed < due {
			return
		}
		due = elapsed + min(max(elapsed/2, shortestLogPause), longestLogPause)
		line := fmt.Sprintf("%.1fs  %s", elapsed.Seconds(), p.Stage)
		if p.Search != nil {
			line += fmt.Sprintf("  gap %s  nodes %d", percent(p.Search.Gap()), p.Search.Nodes)
		} else if p.Steps > 0 {
			line += "  " + count(p.Steps, "step")
		}
		fmt.Fprintln(w, line)
	}
}

// view is a result that can be shown to people and to programs.
type view interface {
	print(p page)
	json() object
}

func (f *judgeFlags) show(cmd *cobra.Command, v view) error {
	if f.json {
		return writeJSON(cmd.OutOrStdout(), v.json())
	}
	p := newPage(cmd.OutOrStdout())
	v.print(p)
	return p.Flush()
}
