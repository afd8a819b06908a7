package proof_test

import (
	"bytes"
	"encoding/binary"
	"go/ast"
	"go/parser"
	"go/token"
	"io"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/proof"
)

// outcome is what the checker made of a proof, and a part of the message that it should give, if any.
type outcome struct {
	name, reason string
	err          error
}

func read(t testing.TB, path string) []byte {
	data, err := os.ReadFile(filepath.Join("testdata", path))
	require.NoError(t, err)
	return data
}

func alone(t *testing.T, file []byte) error {
	_, _, err := proof.VerifyAlone(t.Context(), bytes.NewReader(file), 2)
	return err
}

// table returns the rows of a file of tab-separated values, without its header.
func table(t testing.TB, path string) (rows [][]string) {
	for line := range strings.Lines(string(read(t, path))) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return rows[1:]
}

func storedRules(t *testing.T) (all []outcome) {
	for _, row := range table(t, "rules/cases.tsv") {
		all = append(all, outcome{row[0], row[2], alone(t, read(t, "rules/"+row[0]))})
	}
	return all
}

// TestEachRejectionHasAForgery checks all cases, and that each message in the source comes of one.
func TestEachRejectionHasAForgery(t *testing.T) {
	var messages []string
	for _, o := range slices.Concat(storedRules(t), version1Forgeries(), beyondLimits(t), otherModels(t)) {
		if o.reason == "" {
			assert.NoError(t, o.err, o.name)
		} else if assert.ErrorIs(t, o.err, proof.ErrRejected, o.name) {
			assert.ErrorContains(t, o.err, o.reason, o.name)
			messages = append(messages, o.err.Error())
		}
	}
	messages = append(messages, alone(t, read(t, "v1.proof")).Error())
	// It would take 4 GB here, and so has a test of its own on the ledger.
	messages = append(messages, "hole 1: the open holes take too much memory")

	verbs := regexp.MustCompile(`%[.\d]*[a-z]`)
	formats := errorFormats(t)
	require.Greater(t, len(formats), 80)
	for _, format := range formats {
		parts := verbs.Split(format, -1)
		for k := range parts {
			parts[k] = regexp.QuoteMeta(parts[k])
		}
		assert.True(t, slices.ContainsFunc(messages, regexp.MustCompile(strings.Join(parts, ".+")).MatchString), "no forgery gives %q", format)
	}
}

// errorFormats returns the text of each error that the package can make.
func errorFormats(t *testing.T) (formats []string) {
	paths, err := filepath.Glob("*.go")
	require.NoError(t, err)
	for _, path := range slices.DeleteFunc(paths, func(p string) bool { return strings.HasSuffix(p, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		require.NoError(t, err)
		for n := range ast.Preorder(file) {
			call, isCall := n.(*ast.CallExpr)
			if !isCall || len(call.Args) == 0 {
				continue
			}
			method, _ := call.Fun.(*ast.SelectorExpr)
			literal, _ := call.Args[0].(*ast.BasicLit)
			if method != nil && literal != nil && slices.Contains([]string{"failf", "Errorf", "New"}, method.Sel.Name) {
				format, err := strconv.Unquote(literal.Value)
				require.NoError(t, err)
				formats = append(formats, format)
			}
		}
	}
	return formats
}

func block(tag byte, parts ...string) string {
	content := strings.Join(parts, "")
	return string(binary.AppendUvarint([]byte{tag}, uint64(len(content)))) + content
}

func natural(n int) string { return string(binary.AppendUvarint(nil, uint64(n))) }

// beyondLimits has valid proofs that the checker refuses for their size.
func beyondLimits(t *testing.T) (all []outcome) {
	// The model has one integer between 1 and 0, and so no point.
	const plain, noNames = "\x01\x01\x02\x00\x01\x00\x00\x01" + "\x00\x00" + "\x00\x00\x00\x00", "\x00\x00\x00\x00\x00\x00"
	head, closing := "sosbb proof 2\n"+block('H', plain, noNames)+block('C', "\x01\x00\x00\x00"), block('X', "x")
	add := func(name, reason string, argument ...string) {
		all = append(all, outcome{name, reason, alone(t, []byte(head+strings.Join(argument, "")))})
	}
	search := func(nodes ...string) string { return block('S', "\x00") + block('T', nodes...) + block('E') }
	split := func(value int64) string { return "d\x00" + string(binary.AppendVarint(nil, value)) + "xx" }

	add("within the limits", "", block('X', split(math.MaxInt64-1)))
	add("limit too high", "the limit on quantity 0 is out of range", block('X', split(math.MaxInt64)))
	add("limit too low", "the limit on quantity 0 is out of range", block('X', split(-math.MaxInt64)))
	add("limit too long", "the limit on quantity 0 is out of range", block('X', "d\x00", strings.Repeat("\xfe", 12), "\x01xx"))
	add("too many limits", "the count 5 is out of range", search("\x00\x00\x05", strings.Repeat("d\x00\x00", 5), "x"))
	add("long integer", "an integer is cut short or too long", block('X', "L\x00", strings.Repeat("\xfe", 1<<18), "\x01\x02xx"))
	add("small exponent", "an exponent is too small", block('X', "L\x00\x02", string(binary.AppendVarint(nil, -1<<12-1)), "xx"))
	add("very small exponent", "an exponent is too small", block('X', "L\x00\x02", strings.Repeat("\xff", 12), "\x01xx"))
	add("large block", "cannot stand here", "X", natural(1<<27+1))
	deep := strings.Repeat("d\x00\x00x", 1<<17) + "x"
	add("deep derivation", "the tree is too deep", block('X', deep))
	add("deep search", "the tree is too deep", search("\x00\x00\x00", deep))
	add("deep arguments", "nested too deeply", strings.Repeat(block('M', "\x00\x00", plain, "\x01\x00\x00"), 1<<8), strings.Repeat(closing, 1<<8+1))

	var holes strings.Builder
	for id := range 1 << 14 { // each remembers all the limits before it
		holes.WriteString("d\x00\x00h" + natural(id+1))
	}
	add("many holes", "the block's holes take too much memory", search("\x00\x00\x00", holes.String(), "x"))

	// Each 'V' adds a variable and a row. The sum of the variables is squared.
	const wide = 1<<13 + 1
	sum := "R" + natural(wide)
	for k := range wide {
		sum += natural(1+2*k) + "\x02\x00"
	}
	factor := natural(1+2*wide) + "\x00\x00"
	add("wide product", "the derivation takes too much memory", block('P', strings.Repeat("V\x00\x00\x00", wide), sum, "O\x01\x02\x00\x02", factor, factor), closing)

	huge := "\x01\x01\x02" + string(binary.AppendVarint(nil, 1)) + "\x01" + strings.Repeat("\xfe", 200) + "\x01\x02\x00"
	all = append(all, outcome{"huge bound", "has no meaning", alone(t, []byte("sosbb proof 2\n"+block('H', huge, plain[8:], noNames)))})
	return all
}

// stored returns the model of a stored proof, and the file.
func stored(t *testing.T, name string) (*sos.Model, []byte) {
	file := read(t, name)
	m, _, err := proof.VerifyAlone(t.Context(), bytes.NewReader(file), 1)
	require.NoError(t, err)
	return m, file
}

// otherModels holds stored proofs against models that are not quite theirs.
func otherModels(t *testing.T) (all []outcome) {
	add := func(name, reason, path string, change func(*sos.Model)) {
		m, file := stored(t, path)
		change(m)
		all = append(all, outcome{name, reason, verify(m, file)})
	}
	const linear, quadratic, pairs = "v2.proof", "rules/tangent-convex.proof", "rules/point-with-pairs.proof"
	nudge := func(n *sos.Number) { *n = n.Add(sos.Num(1e-30)) }
	add("renamed", "", linear, func(m *sos.Model) { m.Vars[x].Name, m.Rows[0].Name = "other", "" })
	add("with a zero", "", linear, func(m *sos.Model) { m.SetCoef(0, y, 0) })
	add("a product in halves", "", quadratic, func(m *sos.Model) { m.AddProduct(2, x, y); m.AddProduct(-2, y, x) })
	add("names swapped", "other bounds", linear, func(m *sos.Model) { m.Vars[x].Name, m.Vars[z].Name = "z", "x" })
	add("a name twice", "other bounds", linear, func(m *sos.Model) { m.Vars[y].Name, m.Vars[z] = "x", m.Vars[x] })
	add("one more variable", "it has 3 variables", linear, func(m *sos.Model) { m.AddBinary("more") })
	add("lower bound", "other bounds", linear, func(m *sos.Model) { nudge(&m.Vars[z].Lower) })
	add("upper bound", "other bounds", linear, func(m *sos.Model) { nudge(&m.Vars[z].Upper) })
	add("relaxed", "another type", linear, (*sos.Model).RelaxIntegers)
	add("sense", "objectives differ", linear, func(m *sos.Model) { m.Objective.Maximize = true })
	add("cost", "objectives differ", linear, func(m *sos.Model) { nudge(&m.Objective.Terms[0].Coef) })
	add("constant", "objectives differ", linear, func(m *sos.Model) { nudge(&m.Objective.Constant) })
	add("product", "objectives differ", quadratic, func(m *sos.Model) { nudge(&m.Objective.Products[0].Coef) })
	add("side", "rows differ", linear, func(m *sos.Model) { nudge(&m.Rows[0].Upper) })
	add("coefficient", "rows differ", linear, func(m *sos.Model) { nudge(&m.Rows[0].Terms[0].Coef) })
	add("a row twice", "rows differ", linear, func(m *sos.Model) { m.Rows[1] = m.Rows[0] })
	add("type of set", "sets differ", linear, func(m *sos.Model) { m.Sets[0].Type = sos.SOS2 })
	add("member", "sets differ", linear, func(m *sos.Model) { m.Sets[0].Members[0] = z })
	add("order of an SOS2 set", "sets differ", "rules/child-with-a-gap-in-its-set.proof", func(m *sos.Model) { m.Sets[0].Members[0], m.Sets[0].Members[1] = y, x })
	add("first side of a pair", "pairs differ", pairs, func(m *sos.Model) { nudge(&m.Pairs[2].Y.Constant) })
	add("second side of a pair", "pairs differ", pairs, func(m *sos.Model) { nudge(&m.Pairs[2].G.Constant) })
	add("range of a pair", "pairs differ", pairs, func(m *sos.Model) { nudge(&m.Pairs[3].Upper) })
	return all
}

// reversed returns m with its variables, rows, sets and pairs in the opposite order.
func reversed(m *sos.Model) *sos.Model {
	r, last := m.Clone(), sos.Var(len(m.Vars)-1)
	turn := func(terms []sos.Term) {
		for k := range terms {
			terms[k].Var = last - terms[k].Var
		}
	}
	turn(r.Objective.Terms)
	for k, p := range r.Objective.Products {
		r.Objective.Products[k].X, r.Objective.Products[k].Y = last-p.X, last-p.Y
	}
	for _, row := range r.Rows {
		turn(row.Terms)
	}
	for _, p := range r.Pairs {
		turn(p.Y.Terms)
		turn(p.G.Terms)
	}
	for _, s := range r.Sets {
		for k, j := range s.Members {
			s.Members[k] = last - j
		}
	}
	slices.Reverse(r.Vars)
	slices.Reverse(r.Rows)
	slices.Reverse(r.Sets)
	slices.Reverse(r.Pairs)
	return r
}

func status(claim *proof.Claim) string {
	switch {
	case claim.Ray != nil:
		return "unbounded"
	case claim.Infeasible():
		return "infeasible"
	}
	return "bounded"
}

func text(r *big.Rat) string {
	if r == nil {
		return ""
	}
	return r.RatString()
}

func TestTheSolversProofsVerifyInAnyOrder(t *testing.T) {
	for _, row := range table(t, "solved/cases.tsv") {
		own, file := stored(t, "solved/"+row[0])
		for _, m := range []*sos.Model{own, reversed(own)} {
			claim, err := proof.Verify(t.Context(), m, bytes.NewReader(file), 1)
			require.NoError(t, err, row[0])
			var objective *big.Rat
			if claim.Point != nil {
				require.NoError(t, m.SOSForm().CheckExact(claim.Point), row[0])
				objective = m.Objective.ExactValue(claim.Point)
			}
			if claim.Ray != nil {
				objective = nil
				for j, rate := range claim.Ray {
					claim.Point[j].Add(claim.Point[j], rate)
				}
				require.NoError(t, m.SOSForm().CheckExact(claim.Point), row[0])
			}
			require.Equal(t, row[1:], []string{status(claim), text(objective), text(claim.Bound)}, row[0])
		}
	}
	m, file := stored(t, "rules/point-with-pairs.proof")
	claim, err := proof.Verify(t.Context(), reversed(m), bytes.NewReader(file), 1)
	require.NoError(t, err)
	require.NoError(t, reversed(m).SOSForm().CheckExact(claim.Point))
}

func TestTheWorkOfACheckRepeatsAndItsBudgetEndsIt(t *testing.T) {
	for _, row := range table(t, "solved/cases.tsv") {
		file := read(t, "solved/"+row[0])
		check := func(limit int64, threads int) (int64, error) {
			ctx, budget := work.WithBudget(t.Context(), limit)
			defer budget.Close()
			_, _, err := proof.VerifyAlone(ctx, bytes.NewReader(file), threads)
			return budget.Spent(), err
		}
		needed, err := check(math.MaxInt64, 1)
		require.NoError(t, err)
		_, err = check(needed, 3)
		require.NoError(t, err, row[0])
		for _, limit := range []int64{needed - 1, needed / 2, needed / 10} {
			_, err = check(limit, 3)
			require.Error(t, err, row[0])
			require.NotErrorIs(t, err, proof.ErrRejected, row[0])
		}
	}
}

// requireSoundAlone holds a file, if it is accepted, against the truth about tiny, if it is about that.
func requireSoundAlone(t *testing.T, file []byte) {
	const plenty = 1e8
	ctx, budget := work.WithBudget(t.Context(), plenty)
	defer budget.Close()
	if _, _, err := proof.VerifyAlone(ctx, bytes.NewReader(file), 1); err != nil {
		return
	}
	if claim, err := proof.Verify(ctx, tiny(), bytes.NewReader(file), 1); err == nil {
		require.False(t, claim.Infeasible() || claim.Ray != nil)
		require.True(t, claim.Bound == nil || claim.Bound.Cmp(big.NewRat(-3, 2)) <= 0)
	}
}

func TestNoDamageMakesTheCheckerPanic(t *testing.T) {
	for _, row := range table(t, "rules/cases.tsv") {
		file := read(t, "rules/"+row[0])
		for i := len(firstLine); i < len(file) && row[1] == "accepted"; i++ {
			for _, b := range []byte{0, file[i] + 1, 0x7f} {
				changed := slices.Clone(file)
				changed[i] = b
				requireSoundAlone(t, changed)
			}
		}
	}
}

func FuzzVerifyAlone(f *testing.F) {
	for _, row := range table(f, "rules/cases.tsv") {
		f.Add(read(f, "rules/"+row[0]))
	}
	f.Fuzz(requireSoundAlone)
}

func TestWithinIsRelativeToTheObjectiveOrOne(t *testing.T) {
	within := func(value, bound string) bool {
		claim := proof.Claim{Method: proof.Direct, Point: rats(value, "0", "0"), Bound: rats(bound)[0]}
		return claim.Within(tiny(), sos.Num(0.1))
	}
	require.True(t, within("10", "-11") && within("0", "-0.1"))
	require.False(t, within("10", "-11.01") || within("0", "-0.11"))
	require.False(t, (&proof.Claim{Bound: new(big.Rat)}).Within(tiny(), sos.Num(1)))
}

func TestAFailureToReadIsReported(t *testing.T) {
	r, w := io.Pipe()
	require.NoError(t, w.CloseWithError(os.ErrDeadlineExceeded))
	_, _, err := proof.VerifyAlone(t.Context(), r, 1)
	require.ErrorIs(t, err, os.ErrDeadlineExceeded)
}
