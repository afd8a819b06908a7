package bench

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func village(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile("testdata/village.m")
	require.NoError(t, err)
	return string(text)
}

func TestReadsACase(t *testing.T) {
	for _, text := range []string{village(t), strings.ReplaceAll(village(t), "\n", "\r\n")} {
		c, err := ReadCase(strings.NewReader(text), "village.m")
		require.NoError(t, err)
		assert.Equal(t, &Case{
			buses: []bus{{10, 0}, {20, 90}, {35, 120}, {40, 0}}, hub: 1,
			lines: []powerLine{{0, 1, 2000, 80}, {1, 2, 1250, inf}, {2, 3, 500, 70}, {3, 0, 1000, 60}},
			generators: []generator{
				{0, 150, [3]float64{11, 13, 15}}, {1, 90, [3]float64{30, 33, 36}}, {3, 60, [3]float64{40, 50, 50}},
			},
		}, c)
	}
}

func TestBadCasesNameTheirLine(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"mpc.gencost", "mpc.costs", "village.m: mpc.gencost is missing"},
		{"baseMVA = 100", "baseMVA = 0", "village.m:5:1: mpc.baseMVA must be positive"},
		{"35	1	120	40", "35	1", "village.m:9:1: a row of mpc.bus has 2 columns, and needs at least 3"},
		{"35	1	120", "35	1	much", `village.m:9:1: column 3 of mpc.bus is "much"`},
		{"35	1	120", "20	1	120", "village.m:9:1: a bus needs a whole, positive number of its own"},
		{"1, 150", "1, Inf", "village.m:14:1: column 9 of mpc.gen"},
		{"35	40	0	0.2", "35	41	0	0.2", "village.m:22:1: mpc.branch names bus 41"},
		{"35	40	0	0.2", "35	40	0	0", "village.m:22:1: a branch needs"},
		{"0	0	0	0	1];", "0	0	0	0	1;", "village.m:19:1: mpc.branch has no closing ]"},
		{"	2	0	0	1	0;\n", "", "village.m:17:1: this generator has no row in mpc.gencost"},
		{"2	0	0	2	30", "3	0	0	2	30", "village.m:28:1: a cost must be"},
		{"2	0	0	2	30", "2	0	0	9	30", "village.m:28:1: a row of mpc.gencost has 6 columns"},
		{"20	800	60", "20	800	20", "village.m:29:1: the marginal cost at 30 MW is +Inf"},
		{"mpc.bus_name =", "mpc.bus(:, 3) =", "village.m:32:1: mpc.bus is changed by code"},
	} {
		_, err := ReadCase(strings.NewReader(strings.Replace(village(t), c.old, c.new, 1)), "village.m")
		assert.ErrorContains(t, err, c.want)
	}
}

func FuzzReadCase(f *testing.F) {
	f.Add(village(f))
	f.Add("")
	f.Fuzz(func(t *testing.T, text string) {
		c, err := ReadCase(strings.NewReader(text), "case.m")
		if err != nil {
			return
		}
		for _, family := range Families() {
			if family.TakesCase {
				instance, err := family.generate(Spec{Case: c})
				require.NoError(t, err)
				require.NoError(t, instance.Model.Validate())
			}
		}
	})
}
