package checkpoint

import (
	"bytes"
	"encoding/gob"
	"iter"

	"github.com/sosbb/sosbb/bnb/internal/search"
)

// pageBytes is about the size of a page: small against any memory limit, and large against
// the description of the type that starts each page.
const pageBytes = 256 << 10

// nodeBytes is about the encoded size of a node without its Data.
const nodeBytes = 48

// paginate encodes nodes as pages. A page holds only until the next one.
func paginate(nodes []search.Node) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		var page bytes.Buffer
		var frozen []nodeV1
		size := 0
		for i, n := range nodes {
			frozen = append(frozen, freezeNode(n))
			size += nodeBytes + len(frozen[len(frozen)-1].Data)
			if size < pageBytes && i < len(nodes)-1 {
				continue
			}
			page.Reset()
			err := gob.NewEncoder(&page).Encode(frozen)
			if !yield(page.Bytes(), err) {
				return
			}
			frozen, size = frozen[:0], 0
		}
	}
}

func decodePage(page []byte) ([]search.Node, error) {
	var frozen []nodeV1
	if err := gob.NewDecoder(bytes.NewReader(page)).Decode(&frozen); err != nil {
		return nil, err
	}
	return each(frozen, nodeV1.thaw), nil
}
