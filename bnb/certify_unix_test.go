//go:build unix

package bnb_test

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/sos/format"
	"github.com/sosbb/sosbb/sos/proof"
)

// processorSeconds returns the least user and system time of three runs of f, or of one if that is long.
func processorSeconds(b *testing.B, f func() error) float64 {
	const runs, long = 3, 0.5
	least := math.Inf(1)
	for run := 0; run == 0 || (run < runs && least < long); run++ {
		var before, after syscall.Rusage
		runtime.GC()
		require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &before))
		require.NoError(b, f())
		require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &after))
		least = min(least, time.Duration(after.Utime.Nano()+after.Stime.Nano()-before.Utime.Nano()-before.Stime.Nano()).Seconds())
	}
	return least
}

// proofCosts has an entry for each model, and counts those that are confirmed by default.
type proofCosts struct {
	plain, ratio, verifyRatio, megabytes []float64
	confirmed                            int
}

// BenchmarkProofCost prints the tables of docs/proofs.md. Run it with -benchtime 1x.
func BenchmarkProofCost(b *testing.B) {
	for _, collection := range []string{"suite", "real"} {
		b.Run(collection, func(b *testing.B) { proofCost(b, collection) })
	}
}

func proofCost(b *testing.B, collection string) {
	const whole = "~ all"
	paths, _ := filepath.Glob(filepath.Join(os.Getenv("SOSBB_DATA"), collection, "*.lp.gz"))
	if len(paths) == 0 {
		b.Skip("the models are not under SOSBB_DATA")
	}
	families := map[string]*proofCosts{}
	for _, path := range paths {
		if one, ok := measureProof(b, path); ok {
			for _, family := range []string{strings.Split(filepath.Base(path), "-")[0], whole} {
				c := cmp.Or(families[family], new(proofCosts))
				families[family] = &proofCosts{
					append(c.plain, one.plain...), append(c.ratio, one.ratio...), append(c.verifyRatio, one.verifyRatio...),
					append(c.megabytes, one.megabytes...), c.confirmed + one.confirmed,
				}
			}
		}
	}
	for _, family := range slices.Sorted(maps.Keys(families)) {
		c := families[family]
		fmt.Printf("| %s | %d | %d | %.2f | %.1f | %.1f | %.2f | %.2f |\n", family, len(c.plain), c.confirmed, stat.GeometricMean(c.plain, nil),
			stat.GeometricMean(c.ratio, nil), slices.Max(c.ratio), stat.GeometricMean(c.verifyRatio, nil), stat.GeometricMean(c.megabytes, nil))
	}
	b.ReportMetric(stat.GeometricMean(families[whole].ratio, nil), "times-plain")
}

// measureProof returns the costs of one model, unless its solve or its proof does not end in time.
func measureProof(b *testing.B, path string) (proofCosts, bool) {
	const limit = 10 * time.Second
	m, _, err := format.ReadFile(path)
	require.NoError(b, err)
	var r *bnb.Result
	var file bytes.Buffer
	solve := func(o bnb.Options) error {
		file.Reset()
		o.Threads, o.TimeLimit = 1, limit
		r, err = bnb.Solve(b.Context(), m, o)
		return err
	}
	plain := processorSeconds(b, func() error { return solve(bnb.Options{Confirm: bnb.ConfirmOff}) })
	if r.Status != bnb.Optimal {
		fmt.Println("not solved:", filepath.Base(path))
		return proofCosts{}, false
	}
	one := proofCosts{plain: []float64{plain}}
	require.NoError(b, solve(bnb.Options{}))
	if r.Confirmed {
		one.confirmed++
	}
	proving := processorSeconds(b, func() error { return solve(bnb.Options{Proof: &file}) })
	if r.Status != bnb.Optimal || r.Exact == nil {
		fmt.Println("not certified:", filepath.Base(path), r.Notes)
		return proofCosts{}, false
	}
	checking := processorSeconds(b, func() error { _, err := proof.Verify(b.Context(), m, bytes.NewReader(file.Bytes()), 1); return err })
	one.ratio, one.verifyRatio, one.megabytes = []float64{proving / plain}, []float64{checking / plain}, []float64{float64(file.Len()) / 1e6}
	return one, true
}
