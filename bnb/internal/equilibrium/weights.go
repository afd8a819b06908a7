package equilibrium

import "math"

// mirror is the entry of M, in slacks = M·variables + q, by which a pair's variable moves another's
// slack, where the other's variable moves its slack too. ratio is log₂ of the second over the first.
type mirror struct {
	pair  int
	ratio float64
}

// pairWeights returns a weight of at most 1 for each pair, under which the entries of M are as large as
// their mirror images. A system that is discounted over time is monotone only under such weights,
// and its central path bends sharply under others. Pairs that have none get 1.
func (s *system) pairWeights() []float64 {
	const (
		// agree is the difference of logarithms that rounded data can explain.
		agree = 0.01
		// least keeps the first point and its products within the range of a float64.
		least = -200
	)
	mirrors, logs, seen := s.mirrors(), make([]float64, s.pairs), make([]bool, s.pairs)
	weights := make([]float64, s.pairs)
	for root := range s.pairs {
		if seen[root] {
			continue
		}
		seen[root] = true
		part, most, consistent := []int{root}, 0.0, true
		for k := 0; k < len(part); k++ {
			for _, m := range mirrors[part[k]] {
				log := logs[part[k]] + m.ratio
				if !seen[m.pair] {
					seen[m.pair], logs[m.pair] = true, log
					part, most = append(part, m.pair), max(most, log)
				}
				consistent = consistent && math.Abs(logs[m.pair]-log) <= agree
			}
		}
		for _, i := range part {
			weights[i] = 1
			if consistent {
				weights[i] = math.Exp2(max(logs[i]-most, least))
			}
		}
	}
	return weights
}

// mirrors lists them by pair, among the pairs whose slack is in one equation.
func (s *system) mirrors() [][]mirror {
	owner := make([]int, len(s.b))
	for i := range s.pairs {
		if slack := s.column(2*i + 1); len(slack) == 1 {
			owner[slack[0].Index] = i + 1
		}
	}
	// rows has, for each pair, the earlier pairs that move its slack, with log₂ of the rate.
	rows, mirrors := make([][]mirror, s.pairs), make([][]mirror, s.pairs)
	back, backOf := make([]float64, s.pairs), make([]int, s.pairs)
	for j := range s.pairs {
		for _, m := range rows[j] {
			back[m.pair], backOf[m.pair] = m.ratio, j
		}
		for _, e := range s.column(2 * j) {
			i := owner[e.Index] - 1
			if i < 0 {
				continue
			}
			rate := math.Log2(math.Abs(e.Value / s.column(2*i + 1)[0].Value))
			if i > j {
				rows[i] = append(rows[i], mirror{j, rate})
			} else if i < j && backOf[i] == j {
				mirrors[j], mirrors[i] = append(mirrors[j], mirror{i, back[i] - rate}), append(mirrors[i], mirror{j, rate - back[i]})
			}
		}
	}
	return mirrors
}
