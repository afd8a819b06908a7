package bench_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bench"
)

func generate(t testing.TB, family string, spec bench.Spec) bench.Instance {
	t.Helper()
	instance, err := bench.Generate(family, spec)
	require.NoError(t, err)
	return instance
}

func TestFamiliesAreValidAndRepeatable(t *testing.T) {
	for _, f := range bench.Families() {
		t.Run(f.Name, func(t *testing.T) {
			for _, size := range []int{f.MinSize, min(f.MinSize+7, f.MaxSize)} {
				spec := bench.Spec{Size: size, Seed: 3}
				m := generate(t, f.Name, spec).Model
				require.NoError(t, m.Validate())
				assert.Equal(t, m, generate(t, f.Name, spec).Model)
			}
		})
	}
}

func TestSeedChangesTheModel(t *testing.T) {
	first, second := generate(t, "nash", bench.Spec{Size: 3, Seed: 1}), generate(t, "nash", bench.Spec{Size: 3, Seed: 2})
	assert.NotEqual(t, first.Model.Pairs, second.Model.Pairs)
}

func TestLongMarketHasTwentyThousandPairs(t *testing.T) {
	m := generate(t, "market-ramps", bench.Spec{Size: 24, Hours: 110}).Model
	assert.InEpsilon(t, 20_000, len(m.Pairs), 0.1)
}

func TestBadSpecsAreRefused(t *testing.T) {
	for _, c := range []struct {
		family string
		spec   bench.Spec
		want   string
	}{
		{"chess", bench.Spec{}, "unknown family"},
		{"nash", bench.Spec{Size: -1}, "must be from 1 to"},
		{"nash", bench.Spec{Size: 1 << 30}, "must be from 1 to"},
		{"nash", bench.Spec{Hours: 2}, "has no hours"},
		{"market", bench.Spec{Hours: 1 << 30}, "hours must be"},
		{"offer", bench.Spec{Outages: 1}, "has no outages"},
		{"nash", bench.Spec{Case: new(bench.Case)}, "takes no case"},
		{"offer", bench.Spec{Case: new(bench.Case)}, "the case is empty"},
	} {
		_, err := bench.Generate(c.family, c.spec)
		assert.ErrorContains(t, err, c.want)
	}
}
