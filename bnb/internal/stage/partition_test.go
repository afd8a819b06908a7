package stage

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/format"
)

func read(t *testing.T, text string) *sos.Model {
	t.Helper()
	m, _, err := format.Read(strings.NewReader(strings.ReplaceAll(text+" | End", " | ", "\n")), "model.lp")
	require.NoError(t, err)
	return m
}

func TestBlocksAreWhatNothingLinks(t *testing.T) {
	m := read(t, "Max | a + 2 b + c + d + x + y | st | x <= 1 | y <= 1 | c + d <= 3 | General | d | SOS | s: S1:: a:1 b:2")
	blocks := blocksOf(m)
	require.Len(t, blocks, 3)
	for k, want := range [][]sos.Var{{0, 1}, {2, 3}, {4, 5}} {
		require.Equal(t, want, blocks[k].Vars)
		require.NoError(t, blocks[k].Model.Validate())
		require.Len(t, blocks[k].Model.Rows, k)
	}
	m.AddProduct(1, 0, 2)
	require.Nil(t, blocksOf(m))
}
