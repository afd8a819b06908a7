package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/sosbb/sosbb/bench/hunt/internal/family"
	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
)

const (
	// nodeLimit ends a long solve at the same place on every machine.
	nodeLimit = 3000
	// timeLimit only catches a solve that hangs.
	timeLimit = 20 * time.Second
	// rotated is how many settings a model meets beside the default one.
	rotated = 2
	// gonumSize is the most variables and constraints on which gonum's simplex is quick.
	gonumSize = 50
)

// setting is a way to solve. The zero setting is the default one, less its confirmation.
type setting struct {
	engine  relax.Kind
	off     bnb.Technique
	threads int
	certify bool
	// confirm is the user's default. It covers up the faults that are hunted, so it is off unless asked for.
	confirm bool
	// doubles solves the model with its last bits blurred. The exact one still gives the right answer.
	doubles bool
}

// settings lists the plain solves, with the default one first.
func settings() []setting {
	all := []setting{{}, {engine: relax.Dense}, {engine: relax.Sparse}, {engine: relax.Gonum}, {threads: 2}}
	for _, t := range bnb.Techniques() {
		all = append(all, setting{off: t})
	}
	// Without presolve an engine meets the model's own numbers.
	return append(all, setting{engine: relax.Sparse, off: bnb.Presolve})
}

// rotation returns the default setting and the others whose turn it is.
func rotation(seed uint64) []setting {
	all := settings()
	chosen, others := []setting{all[0]}, all[1:]
	for k := range uint64(rotated) {
		chosen = append(chosen, others[(seed*rotated+k)%uint64(len(others))])
	}
	return chosen
}

// fitted replaces gonum, which has no QP method and starts each node from scratch, where it is unfit.
func (s setting) fitted(m *sos.Model) setting {
	large := len(m.Vars)+len(m.Rows)+2*len(m.Pairs) > gonumSize
	if s.engine == relax.Gonum && (large || len(m.Objective.Products) > 0) {
		return setting{engine: relax.Dense, off: bnb.Presolve}
	}
	return s
}

func (s setting) options() bnb.Options {
	o := bnb.Options{Engine: s.engine, Threads: max(1, s.threads), Certify: s.certify, NodeLimit: nodeLimit, TimeLimit: timeLimit}
	if !s.confirm {
		o.Confirm = bnb.ConfirmOff
	}
	if s.off != "" {
		o.Off = []bnb.Technique{s.off}
	}
	return o
}

// String returns the flags of "sosbb solve" that give the setting.
func (s setting) String() string {
	flags := []string{fmt.Sprint("--threads ", max(1, s.threads))}
	if !s.confirm {
		flags = append(flags, "--confirm off")
	}
	if s.engine != "" {
		flags = append(flags, "--lp "+string(s.engine))
	}
	if s.off != "" {
		flags = append(flags, "--off "+string(s.off))
	}
	if s.certify {
		flags = append(flags, "--certify")
	}
	return strings.Join(flags, " ")
}

// given returns the model that the solver gets.
func (s setting) given(m *sos.Model) *sos.Model {
	if s.doubles {
		return family.InDoubles(m)
	}
	return m
}

// solve turns a panic into an error, so that its model is shrunk and kept like any other.
func (s setting) solve(ctx context.Context, m *sos.Model) (r *bnb.Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			r, err = nil, fmt.Errorf("panic: %v", cause)
		}
	}()
	return bnb.Solve(ctx, m, s.options())
}
