package qp

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/format"
)

// The sparse base meets every problem, and the dense one the small ones, or all in a long run.
func TestMarosMeszaros(t *testing.T) {
	data := os.Getenv("SOSBB_DATA")
	if data == "" || testing.Short() {
		t.Skip("needs SOSBB_DATA and a full run")
	}
	folder := filepath.Join(data, "public", "maros-meszaros")
	table, err := os.ReadFile(filepath.Join(folder, "values.tsv"))
	require.NoError(t, err)
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		file, value, _ := strings.Cut(line, "\t")
		t.Run(file, func(t *testing.T) {
			want, err := strconv.ParseFloat(value, 64)
			require.NoError(t, err)
			m, _, err := format.ReadFile(filepath.Join(folder, file))
			require.NoError(t, err)
			p, to := flat.Flatten(m)
			for _, dense := range []bool{false, true} {
				if dense && p.Vars() > smallOrder && os.Getenv("SOSBB_LONG") == "" {
					continue
				}
				e := newEngine(p, lp.Options{}, dense)
				status := e.Solve(lp.NoLimits())
				t.Logf("dense %v: %d pivots, %d refactors, %d ms of work", dense, e.Pivots, e.refactors, e.Work/1e6)
				require.Equal(t, lp.Optimal.String(), status.String())
				require.InDelta(t, want, e.Objective(), 1e-6*max(1, math.Abs(want)))
				require.True(t, m.Feasible(to.ToModel(e.Point())))
			}
		})
	}
}
