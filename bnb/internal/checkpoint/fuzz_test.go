package checkpoint

import (
	"bytes"
	"errors"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/tree"
)

// FuzzRead changes the frames of a sample and signs them again, since a checksum would
// otherwise stop every change before the decoders see it.
func FuzzRead(f *testing.F) {
	sample, err := os.ReadFile("../../testdata/version1.checkpoint")
	require.NoError(f, err)
	r, err := newFrameReader(bytes.NewReader(sample))
	require.NoError(f, err)
	var frames [][]byte
	for frame, err := r.frame(); err == nil; frame, err = r.frame() {
		f.Add(uint8(len(frames)), bytes.Clone(frame))
		frames = append(frames, bytes.Clone(frame))
	}
	r, err = newFrameReader(bytes.NewReader(sample))
	require.NoError(f, err)
	var h headerV1
	require.NoError(f, r.value(&h))

	f.Fuzz(func(t *testing.T, which uint8, changed []byte) {
		var file bytes.Buffer
		w := newFrameWriter(&file)
		for i, frame := range frames {
			if i == int(which)%len(frames) {
				frame = changed
			}
			w.frame(frame, nil)
		}
		_, _, err := Read(&file, h.Model, &tree.Spill{Room: 1 << 30})
		if bytes.Equal(changed, frames[int(which)%len(frames)]) {
			require.NoError(t, err)
		} else if err != nil && !errors.Is(err, ErrOtherModel) {
			require.ErrorIs(t, err, ErrDamaged)
		}
	})
}
