package main

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos/format"
)

const cases = "../../testdata/cases/hunt"

func TestWhatTheHuntFoundStaysRightInEverySetting(t *testing.T) {
	table, err := os.ReadFile(filepath.Join(cases, "values.tsv"))
	require.NoError(t, err)
	lines := strings.Split(strings.TrimSpace(string(table)), "\n")[1:]
	files, err := filepath.Glob(filepath.Join(cases, "*.lp"))
	require.NoError(t, err)
	require.Len(t, lines, len(files), "each file has a value")
	for _, line := range lines {
		file, want, _ := strings.Cut(strings.TrimSpace(line), "\t")
		t.Run(file, func(t *testing.T) {
			m, _, err := format.ReadFile(filepath.Join(cases, file))
			require.NoError(t, err)
			proved, findings := examine(t.Context(), m, settings())
			if value, err := strconv.ParseFloat(want, 64); err == nil {
				assert.InDelta(t, value, proved.objective, proved.tolerance)
			} else {
				assert.Equal(t, want, string(proved.status))
			}
			for _, f := range findings {
				assert.False(t, f.wrong(), "%s: %s: %s", f.setting, f.verdict, f.detail)
			}
			assert.NotEqual(t, unfinished, findings[0].verdict)
		})
	}
}
