package unionfind_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/sosbb/sosbb/internal/unionfind"
)

func TestSetsComeInOrder(t *testing.T) {
	f := unionfind.New(6)
	f.Union(5, 3)
	f.Union(4, 0)
	f.Union(3, 1)
	f.Union(1, 5)
	assert.Equal(t, [][]int32{{0, 4}, {1, 3, 5}, {2}}, f.Sets())
	assert.Equal(t, int32(1), f.Find(5))
}
