// Package checker_test holds check_proof.py and package proof to the same verdicts.
package checker_test

import (
	"bytes"
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/sos/format"
	"github.com/sosbb/sosbb/sos/proof"
)

var (
	mutants = flag.Int("mutants", 12, "how many mutations of each small proof both checkers read")
	seed    = flag.Uint64("seed", 1, "the seed of the mutations")
)

const (
	// These keep the test to seconds. A larger model, or a longer search, adds no rule.
	largestModel   = 4096
	mostNodes      = 200
	largestMutated = 1000
)

func TestStoredProofs(t *testing.T) {
	runPython(t, findPython(t), nil)
}

func TestFreshProofsAndMutations(t *testing.T) {
	python := findPython(t)
	table := verdicts{folder: t.TempDir(), seen: map[string]int{}}
	random := rand.New(rand.NewPCG(*seed, 0))
	addMutants := func(name string, data []byte) {
		if len(data) > largestMutated {
			return
		}
		for i := range *mutants {
			mutant, change := mutate(random, data)
			table.add(t, fmt.Sprintf("%s-%d-%s", name, i, change), mutant)
		}
	}

	for _, path := range glob(t, "../testdata/cases/*/*") {
		if data := freshProof(t, path); data != nil {
			name := filepath.Base(filepath.Dir(path)) + "-" + filepath.Base(path)
			assert.NotEqual(t, "rejected", table.add(t, name, data), name)
			addMutants(name, data)
		}
	}
	// The samples have the rules that the solver seldom uses.
	for _, path := range glob(t, "../sos/proof/testdata/*/*.proof") {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		if verdict(t, data)[0] != "rejected" {
			addMutants(filepath.Base(path), data)
		}
	}

	t.Log(table.seen)
	for _, status := range []string{"bounded", "infeasible", "unbounded", "rejected"} {
		assert.Positive(t, table.seen[status], status)
	}
	cases := "file\tstatus\tobjective\tbound\n" + strings.Join(table.lines, "\n") + "\n"
	require.NoError(t, os.WriteFile(filepath.Join(table.folder, "cases.tsv"), []byte(cases), 0o600))
	runPython(t, python, []string{"SOSBB_PROOFS=" + table.folder}, "Verdicts.test_fresh")
}

// verdicts is a folder of proofs, with what package proof says of each.
type verdicts struct {
	folder string
	lines  []string
	seen   map[string]int
}

// add returns the proof's status.
func (v *verdicts) add(t *testing.T, name string, data []byte) string {
	require.NoError(t, os.WriteFile(filepath.Join(v.folder, name), data, 0o600))
	fields := verdict(t, data)
	v.lines = append(v.lines, name+"\t"+strings.Join(fields, "\t"))
	v.seen[fields[0]]++
	return fields[0]
}

// verdict returns the status, the objective and the bound, as check_proof.py words them.
func verdict(t *testing.T, data []byte) []string {
	m, claim, err := proof.VerifyAlone(t.Context(), bytes.NewReader(data), 1)
	var objective *big.Rat
	status := "feasible"
	switch {
	case err != nil:
		return []string{"rejected", "", ""}
	case claim.Ray != nil:
		status = "unbounded"
	case claim.Infeasible():
		status = "infeasible"
	case claim.Bound != nil:
		status = "bounded"
	}
	if claim.Point != nil && claim.Ray == nil {
		objective = m.Objective.ExactValue(claim.Point)
	}
	return []string{status, fraction(objective), fraction(claim.Bound)}
}

func fraction(r *big.Rat) string {
	if r == nil {
		return ""
	}
	return r.RatString()
}

// freshProof is nil for a file that is no small model, or whose solve ends without a proof.
func freshProof(t *testing.T, path string) []byte {
	info, err := os.Stat(path)
	require.NoError(t, err)
	if _, isModel := format.Of(path); !isModel || info.Size() > largestModel {
		return nil
	}
	m, _, err := format.ReadFile(path)
	if err != nil {
		t.Logf("left out: %v", err) // some cases are there to be refused
		return nil
	}
	var file bytes.Buffer
	result, err := bnb.Solve(t.Context(), m, bnb.Options{Proof: &file, Gap: bnb.DefaultGap, Threads: 1, NodeLimit: mostNodes})
	require.NoError(t, err, path)
	if result.Exact == nil {
		t.Logf("left out: %s: %v", path, result.Notes)
		return nil
	}
	return file.Bytes()
}

// mutate changes one byte after the first line. Most changes are small, so that the file can
// still be read and the rules decide.
func mutate(random *rand.Rand, data []byte) (mutant []byte, change string) {
	start := bytes.IndexByte(data, '\n') + 1
	at := start + random.IntN(len(data)-start)
	old := data[at]
	choices := []byte{old + 1, old - 1, old + 2, old - 2, old ^ 1, 0, data[random.IntN(len(data))], byte(random.Uint32())}
	mutant = slices.Clone(data)
	mutant[at] = choices[random.IntN(len(choices))]
	return mutant, fmt.Sprintf("byte-%d-to-%d", at, mutant[at])
}

func glob(t *testing.T, pattern string) []string {
	paths, err := filepath.Glob(filepath.FromSlash(pattern))
	require.NoError(t, err)
	require.NotEmpty(t, paths, pattern)
	return paths
}

func findPython(t *testing.T) string {
	python, err := exec.LookPath("python3")
	if err != nil {
		t.Skip("the second checker needs python3")
	}
	return python
}

func runPython(t *testing.T, python string, env []string, tests ...string) {
	// Go's test cache knows only of the files that this process opens.
	for _, path := range glob(t, "*.py") {
		_, err := os.ReadFile(path)
		require.NoError(t, err)
	}
	cmd := exec.CommandContext(t.Context(), python, append([]string{"-B", "test_check_proof.py"}, tests...)...)
	cmd.Env = append(os.Environ(), env...)
	output, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", output)
}
