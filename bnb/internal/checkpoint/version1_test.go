package checkpoint

import (
	"bytes"
	"encoding/gob"
	"io"
	"math"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/search"
)

// fill gives each number in v a value of its own, and each slice two items.
func fill(v reflect.Value, last *int) {
	*last++
	switch kind := v.Kind(); kind {
	case reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), last)
		}
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), last)
	case reflect.Slice, reflect.Array:
		if kind == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		}
		for i := range v.Len() {
			fill(v.Index(i), last)
		}
	case reflect.Bool:
		v.SetBool(true)
	default:
		v.Set(reflect.ValueOf(*last).Convert(v.Type()))
	}
}

func filled[T any]() (value T) {
	fill(reflect.ValueOf(&value).Elem(), new(int))
	return value
}

func TestEverySavedFieldComesBack(t *testing.T) {
	answer, record, node := filled[answerV1](), filled[recordV1](), filled[nodeV1]()
	record.State.Open = nil
	require.Equal(t, answer, freezeAnswer(answer.thaw()))
	require.Equal(t, record, freezeRecord(record.thaw()))
	require.Equal(t, node, freezeNode(node.thaw()))
}

// A field that gob did not find by its name would be missing from the second encoding. The
// frames differ only in the descriptions of the types, so it is the values that are compared.
func TestFrozenTypesHoldAllOfTheSample(t *testing.T) {
	sample, err := os.ReadFile("../../testdata/version1.checkpoint")
	require.NoError(t, err)
	r, err := newFrameReader(bytes.NewReader(sample))
	require.NoError(t, err)
	for _, value := range []any{new(headerV1), new(recordV1), new([]nodeV1)} {
		frame, err := r.frame()
		require.NoError(t, err)
		require.NoError(t, gob.NewDecoder(bytes.NewReader(frame)).Decode(value))
		var again bytes.Buffer
		encoder := gob.NewEncoder(&again)
		require.NoError(t, encoder.Encode(value))
		again.Reset()
		require.NoError(t, encoder.Encode(value))
		require.Equal(t, lastGobValue(frame), lastGobValue(again.Bytes()), "%T", value)
	}
}

// lastGobValue returns the last message of a gob stream, without its length and its type.
func lastGobValue(stream []byte) (value []byte) {
	number := func(data []byte) (n int, rest []byte) {
		if data[0] < 128 {
			return int(data[0]), data[1:]
		}
		end := 1 + 256 - int(data[0])
		for _, b := range data[1:end] {
			n = n<<8 | int(b)
		}
		return n, data[end:]
	}
	for len(stream) > 0 {
		length, rest := number(stream)
		_, value = number(rest[:length])
		stream = rest[length:]
	}
	return value
}

func manyNodes(count int) []search.Node {
	nodes := make([]search.Node, count)
	for i := range nodes {
		nodes[i] = search.Node{ID: uint64(i), Bound: math.Sqrt(float64(i)), Depth: 30, Data: make([]byte, 100)}
	}
	return nodes
}

func TestPagesHoldEveryNodeInOrder(t *testing.T) {
	nodes := manyNodes(5000)
	var pages [][]search.Node
	for page, err := range paginate(nodes) {
		require.NoError(t, err)
		held, err := decodePage(page)
		require.NoError(t, err)
		pages = append(pages, held)
	}
	require.Greater(t, len(pages), 1)
	require.Equal(t, nodes, slices.Concat(pages...))
}

func BenchmarkWrite(b *testing.B) {
	s := Search{Record: filled[recordV1]().thaw()}
	s.State.Open = manyNodes(500_000)
	b.ReportAllocs()
	for b.Loop() {
		require.NoError(b, Write(io.Discard, Fingerprint{}, Answer{}, 1, slices.Values([]Search{s})))
	}
}
