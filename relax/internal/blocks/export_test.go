package blocks

import (
	"slices"

	"github.com/sosbb/sosbb/sos/flat"
)

// SplitFinely returns each connected component as a block, however small.
func SplitFinely(p *flat.Problem) (blocks []Block) {
	for _, vars := range Components(p) {
		blocks = append(blocks, Block{extract(p, vars, make([]int32, p.Vars())), slices.Clone(vars)})
	}
	return blocks
}
