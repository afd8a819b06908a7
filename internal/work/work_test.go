package work_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/internal/work"
)

func TestAContextEndsWhenItsBudgetIsSpent(t *testing.T) {
	ctx, budget := work.WithBudget(t.Context(), 100)
	defer budget.Close()
	inner, cancel := context.WithCancel(ctx)
	defer cancel()

	meter := work.NewMeter(inner)
	require.NoError(t, meter.Add(60))
	require.NoError(t, meter.Flush())
	require.NoError(t, work.Spend(inner, 40))
	require.EqualValues(t, 100, budget.Spent())

	require.Error(t, meter.Add(1e6))
	require.ErrorIs(t, context.Cause(inner), work.ErrSpent)
	require.EqualValues(t, 100, budget.Spent())
	require.NoError(t, work.Spend(t.Context(), 1e18))
}
