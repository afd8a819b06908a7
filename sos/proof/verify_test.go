package proof_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/format"
	"github.com/sosbb/sosbb/sos/kkt"
	"github.com/sosbb/sosbb/sos/proof"
)

const x, y, z sos.Var = 0, 1, 2

// tiny is: minimise −x − y − z, with x + z ≤ 1.5 and y + z ≤ 1.5, x and y not both nonzero,
// and z whole. The optimum is −3/2, and that of the relaxation −3.
func tiny() *sos.Model {
	m := &sos.Model{}
	m.AddVar("x", 0, sos.Inf())
	m.AddVar("y", 0, sos.Inf())
	m.AddInteger("z", 0, 5)
	m.AddRow("first", -sos.Inf(), x.Times(1).Plus(1, z), 1.5)
	m.AddRow("second", -sos.Inf(), y.Times(1).Plus(1, z), 1.5)
	m.AddSet("either", sos.SOS1, x, y)
	m.Minimize(x.Times(-1).Plus(-1, y).Plus(-1, z))
	return m
}

func rats(values ...string) []*big.Rat {
	list := make([]*big.Rat, len(values))
	for j, v := range values {
		list[j], _ = new(big.Rat).SetString(v)
	}
	return list
}

// against weighs a row of tiny, and its objective.
func against(row int32, weight int64) []proof.Multiplier {
	return []proof.Multiplier{{Row: row, Small: weight}, {Row: 2, Small: -1}}
}

// script is a proof about tiny, in pieces that a test can change.
type script struct {
	model  *sos.Model
	claim  proof.Claim
	slacks []sos.Var
	lemmas func(*proof.Block)
	// root splits on the set and leaves its second side to rest.
	root, rest func(*proof.Block)
}

func validScript() *script {
	return &script{
		model:  tiny(),
		claim:  proof.Claim{Method: proof.Direct, Bound: big.NewRat(-3, 2), Point: rats("1/2", "0", "1")},
		slacks: []sos.Var{-1, -1},
		lemmas: func(b *proof.Block) {
			b.Lemma(2, true, big.NewRat(1, 1))
			b.SplitInteger(proof.Limit{Col: 2, Upper: true, Value: 1})
			b.Crossed()
			b.Combine([]proof.Multiplier{{Row: 0, Small: -1}})
		},
		root: func(b *proof.Block) {
			b.Node(0, nil, nil)
			b.SplitSets([]sos.Var{x}, []sos.Var{y})
			b.Combine(against(1, -1))
			b.Hole(7)
		},
		rest: func(b *proof.Block) {
			b.Node(7, []sos.Var{y}, nil)
			b.SplitInteger(proof.Limit{Col: 2, Value: 1})
			b.Combine(against(0, -1))
			b.Again()
		},
	}
}

func (s *script) file() []byte {
	setup, root, rest := proof.Setup(s.slacks), proof.Trees(), proof.Trees()
	s.lemmas(setup)
	s.root(root)
	s.rest(rest)
	return slices.Concat(proof.Header(&s.claim), setup.Pack(), root.Pack(), rest.Pack(), proof.End().Pack())
}

func verify(m *sos.Model, file []byte) error {
	_, err := proof.Verify(context.Background(), m, bytes.NewReader(file), 2)
	return err
}

func ExampleVerify() {
	m, _, _ := format.ReadFile("testdata/v1.lp")
	file, _ := os.Open("testdata/v1.proof")
	defer file.Close() //nolint:errcheck // it is only read
	claim, err := proof.Verify(context.Background(), m, file, 0)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println("bound", claim.Bound.RatString(), "objective", m.Objective.ExactValue(claim.Point).RatString())
	// Output: bound -3/2 objective -3/2
}

func TestTheSampleIsWhatTheWriterWrites(t *testing.T) {
	file := validScript().file()
	require.NoError(t, verify(tiny(), file))
	sample, err := os.ReadFile("testdata/v1.proof")
	require.NoError(t, err)
	require.Equal(t, unpacked(t, sample), unpacked(t, file))
}

// version1Forgeries changes the valid script, one fault at a time.
func version1Forgeries() (all []outcome) {
	none := func(*proof.Block) {}
	infeasible := func(lemmas, root, rest func(*proof.Block)) func(*script) {
		return func(s *script) {
			s.claim, s.lemmas, s.root, s.rest = proof.Claim{Method: proof.Direct}, lemmas, root, rest
		}
	}
	node7 := func(off []sos.Var, limits []proof.Limit, steps func(*proof.Block)) func(*script) {
		return func(s *script) { s.rest = func(b *proof.Block) { b.Node(7, off, limits); steps(b) } }
	}
	yOff, leaf := []sos.Var{y}, func(b *proof.Block) { b.Combine(against(0, -1)) }
	split := func(first, second []sos.Var) func(*script) {
		return node7(yOff, nil, func(b *proof.Block) { b.SplitSets(first, second); leaf(b); leaf(b) })
	}
	for name, c := range map[string]struct {
		mutate func(*script)
		reason string
	}{
		"dropped leaf":                 {node7(yOff, nil, func(b *proof.Block) { b.SplitSets([]sos.Var{x}, yOff); leaf(b) }), "block 4, node 7, step 3: it ends too soon"},
		"dropped tree":                 {func(s *script) { s.rest = func(*proof.Block) {} }, "hole 7 is never filled"},
		"changed multiplier":           {node7(yOff, nil, func(b *proof.Block) { b.Combine(against(0, -2)) }), "block 4, node 7, step 1: the combination gives no contradiction"},
		"multiplier's sign":            {node7(yOff, nil, func(b *proof.Block) { b.Combine(against(0, 1)) }), "needs a lower bound on quantity 3"},
		"no multipliers":               {node7(yOff, nil, func(b *proof.Block) { b.Combine(nil) }), "no contradiction"},
		"nothing to repeat":            {node7(yOff, nil, (*proof.Block).Again), "no contradiction"},
		"false crossing":               {node7(yOff, nil, (*proof.Block).Crossed), "no bounds cross"},
		"split on one member":          {split(yOff, yOff), `misses the points where "y" and "y" are both nonzero`},
		"split outside sets":           {split([]sos.Var{x}, []sos.Var{z}), `variable "z" is in no set`},
		"split on a continuous column": {node7(yOff, nil, func(b *proof.Block) { b.SplitInteger(proof.Limit{}) }), "quantity 0 is not an integer"},
		"smaller region":               {node7([]sos.Var{x, y}, nil, leaf), "node 7 does not cover its hole"},
		"limited region":               {node7(yOff, []proof.Limit{{Col: 2, Value: 1}}, leaf), "node 7 does not cover its hole"},
		"hole in itself":               {node7(yOff, nil, func(b *proof.Block) { b.Hole(7) }), "hole 7 is never filled"},
		"tree before its hole":         {func(s *script) { s.root, s.rest = s.rest, s.root }, "node 7 fills no open hole"},
		"tangent of a line":            {node7(yOff, nil, func(b *proof.Block) { b.Tangent(make([]big.Int, 3), big.NewInt(1)); leaf(b) }), "may not use tangents"},
		"hole in a lemma": {func(s *script) {
			s.lemmas = func(b *proof.Block) { b.Lemma(0, true, new(big.Rat)); b.Hole(7) }
		}, "block 2, item 1, step 1: a lemma has a hole"},
		"false lemma": {func(s *script) {
			s.lemmas = func(b *proof.Block) {
				b.Lemma(0, true, big.NewRat(1, 1))
				b.Combine([]proof.Multiplier{{Row: 0, Small: -1}})
			}
		}, "block 2, item 1, step 1: the combination gives no contradiction"},
		"bound too strong":             {func(s *script) { s.claim.Bound.Add(s.claim.Bound, rats("1e-30")[0]) }, "no contradiction"},
		"claimed infeasible":           {func(s *script) { s.claim.Bound, s.claim.Point = nil, nil }, "needs an upper bound"},
		"bound without argument":       {func(s *script) { s.claim.Method = proof.None }, "no argument"},
		"point off a row":              {func(s *script) { s.claim.Point[x].Add(s.claim.Point[x], rats("1e-30")[0]) }, `point: row "first" does not hold`},
		"point off a set":              {func(s *script) { s.claim.Point[y] = rats("1e-30")[0] }, `point: set "either"`},
		"point off an integer":         {func(s *script) { s.claim.Point[z].Sub(s.claim.Point[z], rats("1e-30")[0]) }, `"z" is not whole`},
		"false ray":                    {func(s *script) { s.claim.Ray = rats("1", "0", "0") }, `ray: row "first" does not hold`},
		"false slack":                  {func(s *script) { s.slacks[0] = x }, `row "first" does not define variable 0`},
		"product that need not vanish": {func(s *script) { s.claim.Vanishing = []sos.Product{{X: x, Y: z, Coef: sos.Num(1)}} }, "need not be 0"},
		"product outside a direct argument": {func(s *script) {
			s.claim.Method, s.claim.Vanishing = proof.KKT, []sos.Product{{X: x, Y: y, Coef: sos.Num(-1e300)}}
		}, "only a direct argument"},
		"too many rows": {func(s *script) {
			s.lemmas = func(b *proof.Block) {
				for range 1<<18 + 1 {
					b.Row(proof.Row{})
				}
			}
		}, "too many rows"},
		"huge combination": {func(s *script) {
			s.lemmas = func(b *proof.Block) {
				b.Row(proof.Row{Index: []int32{0}, Coef: []big.Int{*new(big.Int).Lsh(big.NewInt(1), 1<<20)}})
				var all []proof.Multiplier
				for i := range int32(1 << 12) {
					b.Row(proof.Row{})
					all = append(all, proof.Multiplier{Row: 3 + i, Small: 1})
				}
				b.Lemma(0, true, big.NewRat(9, 1))
				b.Combine(all)
			}
		}, "too much memory"},
		"node with a tighter limit than its hole": {infeasible(none,
			func(b *proof.Block) { b.Node(0, nil, nil); b.SplitInteger(proof.Limit{Col: 2}); b.Hole(1); b.Crossed() },
			func(b *proof.Block) { b.Node(1, nil, []proof.Limit{{Col: 2, Value: 6}}); b.Crossed() },
		), "node 1 does not cover its hole"},
		"hole opened twice": {infeasible(none,
			func(b *proof.Block) { b.Node(0, nil, nil); b.SplitInteger(proof.Limit{Col: 2}); b.Hole(1); b.Hole(1) },
			func(b *proof.Block) { b.Node(1, nil, []proof.Limit{{Col: 2, Upper: true, Value: -1}}); b.Crossed() },
		), "hole 1 is opened twice"},
		"lemma used as strict": {infeasible(
			func(b *proof.Block) {
				b.Lemma(0, false, new(big.Rat))
				b.Crossed()
				b.Lemma(1, false, new(big.Rat))
				b.Crossed()
			},
			func(b *proof.Block) { b.Node(0, nil, nil); b.SplitSets([]sos.Var{x}, yOff); b.Crossed(); b.Crossed() }, none,
		), "no bounds cross"},
		"long weight":     {func(s *script) { s.claim.Vanishing = []sos.Product{{X: x, Y: y, Coef: sos.Num(1e305)}} }, "weight of a product is too long"},
		"unknown method":  {func(s *script) { s.claim.Method = proof.KKT + 1 }, "the method 3 is out of range"},
		"set removed":     {func(s *script) { s.model.Sets = nil }, `variable "x" is in no set`},
		"set widened":     {func(s *script) { s.model.Sets[0].Type = sos.SOS2 }, "the split misses"},
		"row loosened":    {func(s *script) { s.model.Rows[1].Upper = sos.Num(1.5).Add(sos.Num(1e-30)) }, "block 3, node 0, step 2"},
		"row removed":     {func(s *script) { s.model.Rows = s.model.Rows[:1] }, "it is for 2 rows, and the model has 1"},
		"integer relaxed": {func(s *script) { s.model.Vars[z].Integer = false }, "not an integer"},
	} {
		s := validScript()
		c.mutate(s)
		all = append(all, outcome{name, c.reason, verify(s.model, s.file())})
	}
	return all
}

func TestRays(t *testing.T) {
	m := tiny()
	m.Rows, m.Vars[z].Upper = nil, sos.Num(sos.Inf())
	check := func(ray ...string) error {
		return verify(m, proof.Header(&proof.Claim{Point: rats("1", "0", "0"), Ray: rats(ray...)}))
	}
	require.NoError(t, check("1", "0", "1"))
	require.ErrorContains(t, check("0", "1", "0"), `it leaves set "either"`)
	require.ErrorContains(t, check("0", "0", "1/2"), "not whole")
	require.ErrorContains(t, check("0", "0", "0"), "does not improve")
	m.AddProduct(1e-30, z, z)
	require.ErrorContains(t, check("1", "0", "1"), "does not improve")
	require.NoError(t, check("1", "0", "0"))
}

// A product of two fair numbers may be beyond a float64, and must not then pass for 0 or infinity.
func TestDerivedModelsThatOverflowAreRejected(t *testing.T) {
	m := &sos.Model{}
	m.AddProduct(-1e300, m.AddVar("x", 0, 1e9), m.AddVar("y", 0, 1e9))
	stationary, err := kkt.Model(m)
	require.NoError(t, err)
	setup := proof.Setup(slices.Repeat([]sos.Var{-1}, len(stationary.Rows)))
	err = verify(m, append(proof.Header(&proof.Claim{Method: proof.KKT, Bound: new(big.Rat)}), setup.Pack()...))
	require.ErrorIs(t, err, proof.ErrRejected)
	require.ErrorIs(t, err, sos.ErrInvalidModel)
}

func TestDamagedFilesAreRejected(t *testing.T) {
	m, file := tiny(), validScript().file()
	for length := range file {
		require.ErrorIs(t, verify(m, file[:length]), proof.ErrRejected, "cut to %d bytes", length)
	}
	require.ErrorContains(t, verify(m, append(file, proof.End().Pack()...)), "goes on after its end")
	require.ErrorContains(t, verify(m, append(file, 1)), "goes on after its end")
	require.ErrorContains(t, verify(m, bytes.Replace(file, []byte("proof 1"), []byte("proof 3"), 1)), `version "3"`)
	require.ErrorContains(t, verify(m, []byte(strings.Repeat("x", 1<<16))), "not a sosbb proof")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := proof.Verify(ctx, m, bytes.NewReader(file), 1)
	require.Equal(t, context.Canceled, err)
}

const firstLine = "sosbb proof 1\n"

func unpacked(t testing.TB, file []byte) []byte {
	r, err := zstd.NewReader(bytes.NewReader(file[len(firstLine):]), zstd.WithDecoderConcurrency(1))
	require.NoError(t, err)
	defer r.Close()
	blocks, err := io.ReadAll(r)
	require.NoError(t, err)
	return blocks
}

// requireSound checks that blocks, whatever they are, prove nothing false about tiny.
func requireSound(t *testing.T, packer *zstd.Encoder, blocks []byte) {
	for _, file := range [][]byte{packer.EncodeAll(blocks, []byte(firstLine)), append([]byte(firstLine), blocks...)} {
		claim, err := proof.Verify(t.Context(), tiny(), bytes.NewReader(file), 1)
		if err != nil {
			require.ErrorIs(t, err, proof.ErrRejected)
			continue
		}
		require.False(t, claim.Infeasible() || claim.Ray != nil)
		require.True(t, claim.Bound == nil || claim.Bound.Cmp(big.NewRat(-3, 2)) <= 0)
	}
}

func newPacker(t testing.TB) *zstd.Encoder {
	packer, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1))
	require.NoError(t, err)
	return packer
}

func TestNoChangeOfOneByteProvesAFalseBound(t *testing.T) {
	s, packer := validScript(), newPacker(t)
	s.claim.Bound = big.NewRat(-7, 5)
	for _, blocks := range [][]byte{unpacked(t, s.file()), unpacked(t, validScript().file())} {
		for i := range blocks {
			for _, b := range []byte{0, 1, 2, 3, 0x7f, 0xff, 'a', 'x', 'h', 's', 'm', 't', 'd'} {
				changed := slices.Clone(blocks)
				changed[i] = b
				requireSound(t, packer, changed)
			}
		}
	}
}

func FuzzVerify(f *testing.F) {
	s, packer := validScript(), newPacker(f)
	f.Add(unpacked(f, s.file()))
	f.Add(s.file()[len(firstLine):])
	s.claim.Vanishing = []sos.Product{{X: x, Y: y, Coef: sos.Num(0)}}
	s.rest = func(b *proof.Block) {
		b.Node(7, []sos.Var{y}, []proof.Limit{{Col: 2}})
		b.Tangent(make([]big.Int, 3), big.NewInt(1))
		b.Combine([]proof.Multiplier{{Big: new(big.Int).Lsh(big.NewInt(-1), 70)}})
	}
	s.root, s.rest = s.rest, s.root
	f.Add(unpacked(f, s.file()))
	s.claim.Method = proof.KKT
	f.Add(unpacked(f, s.file()))
	f.Fuzz(func(t *testing.T, blocks []byte) { requireSound(t, packer, blocks) })
}
