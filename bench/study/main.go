// Study measures how the L-penalty method fares on each generated family: how often some
// L gives the optimum, how often a large L is complementary, and what it then loses. It
// prints a Markdown table, which is the same on every run that meets no time limit.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"time"

	"github.com/sosbb/sosbb/bench"
)

type settings struct {
	match  string
	models int
	scale  float64
	limit  time.Duration
}

// studied matches the families that are studied unless others are named. The manual's table has these.
const studied = "^(bil|boxqp|example1|gas|invqp|knapsack|market|nash|parity|planted|qpec|rand|transport)"

func main() {
	var s settings
	flag.StringVar(&s.match, "match", studied, "study only the families whose names match this `regexp`")
	flag.IntVar(&s.models, "models", 20, "the `number` of models a family, with the seeds 1, 2, ...")
	flag.Float64Var(&s.scale, "scale", 0.4, "each family's size, as a `fraction` of its default")
	flag.DurationVar(&s.limit, "limit", time.Minute, "the `time` allowed for each model")
	flag.Parse()
	if flag.NArg() > 0 || s.models < 1 || !(s.scale > 0) || s.limit <= 0 {
		flag.Usage()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := s.run(ctx, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "study:", err)
		os.Exit(1)
	}
}

func (s settings) run(ctx context.Context, w io.Writer) error {
	match, err := regexp.Compile(s.match)
	if err != nil {
		return err
	}
	fmt.Fprint(w, heading)
	for _, family := range bench.Families() {
		if !match.MatchString(family.Name) {
			continue
		}
		row, err := s.study(ctx, family)
		if err != nil {
			return fmt.Errorf("%s: %w", family.Name, err)
		}
		fmt.Fprintln(w, row)
	}
	return nil
}
