package format

import (
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/internal/text"
)

// ReadWeights reads one non-negative penalty weight for each of p.Pairs, from path or from
// standard input for "-". The file is like a solution file, with the names of pairs, and
// may leave none out. The name of a mixed pair stands for both of its halves.
func ReadWeights(path string, p *sos.PenaltyProblem) ([]sos.Number, []Warning, error) {
	return text.ReadFile(path, func(src *text.Source) ([]sos.Number, error) { return readWeights(src, p.Pairs) })
}

func readWeights(src *text.Source, pairs []sos.PenaltyPair) ([]sos.Number, error) {
	names := make([]string, 2*len(pairs))
	for i, pair := range pairs {
		names[i], names[len(pairs)+i] = pair.Name, pair.Owner
	}
	t, err := newTable(src, "pair", names)
	if err != nil {
		return nil, err
	}
	if err := t.readPlain(); err != nil {
		return nil, err
	}
	if err := t.finish(); err != nil {
		return nil, err
	}
	weights := make([]sos.Number, len(pairs))
	for i, pair := range pairs {
		entry := i
		if t.givenAt[entry] == 0 {
			entry = t.index[spelling(pair.Owner)]
		}
		switch weights[i] = t.values[entry]; {
		case t.givenAt[entry] == 0:
			return nil, src.Errorf(text.Nowhere, "the pair %s has no weight", text.Quote(pair.Name)).
				WithFix("give each pair a line, such as: %s 1", cellFor(pair.Name))
		case weights[i].Float() < 0:
			return nil, src.Errorf(t.givenAt[entry]-1, "a weight cannot be negative")
		}
	}
	return weights, nil
}
