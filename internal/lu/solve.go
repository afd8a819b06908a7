package lu

import "math"

// Add adds factor·line, which is indexed by row, to the right-hand side of the next Solve.
func (f *Factor) Add(line []Entry, factor float64) {
	for _, e := range line {
		f.vector.add(f.slotOfRow[e.Index], factor*e.Value)
	}
	f.Work += 2 * len(line)
}

// Solve returns, by slot and in the storage of out, B⁻¹ times what has been added.
func (f *Factor) Solve(out []Entry) []Entry {
	out = f.solveLower(out)
	return f.solveUpper(out, out)
}

// SolveColumn is Solve for a column of the matrix, and prepares an Update.
func (f *Factor) SolveColumn(column int32, out []Entry) []Entry {
	f.Add(f.columns.Line(column), 1)
	f.spike = f.solveLower(f.spike)
	return f.solveUpper(f.spike, out)
}

// SolveTransposed returns, by row, B⁻ᵀ times a vector that is indexed by slot.
func (f *Factor) SolveTransposed(rhs, out []Entry) []Entry {
	for _, e := range rhs {
		f.vector.add(e.Index, e.Value)
	}
	out = f.solveUpperTransposed(0, out)
	return f.solveLowerTransposed(out, out)
}

// SolveRow returns, by row, the row of B⁻¹ for a slot, and prepares an Update.
func (f *Factor) SolveRow(slot int32, out []Entry) []Entry {
	f.vector.add(slot, 1)
	f.eta = f.solveUpperTransposed(int(slot), f.eta)
	return f.solveLowerTransposed(f.eta, out)
}

// solveLower applies L⁻¹ and R to the vector, and lists its nonzeros. The list may also
// name retired slots.
func (f *Factor) solveLower(out []Entry) []Entry {
	out = f.vector.sweepUp(&f.lower, nil, 0, f.rows, out)
	values := f.vector.values
	for t := range int32(len(f.updates)) {
		if x := Dot(f.etas.Line(t), values); math.Abs(x) > tiny {
			slot := int32(f.rows) + t
			values[slot], out = x, append(out, Entry{slot, x})
		}
	}
	f.Work += len(f.etas.Entries)/2 + workPerDot*len(f.updates)
	return out
}

func (f *Factor) solveUpper(nonzeros, out []Entry) []Entry {
	f.vector.mark(nonzeros)
	out = f.vector.sweepDown(&f.upper, f.inverse, len(f.inverse), out)
	f.Work += f.vector.takeWork()
	return out
}

// solveUpperTransposed applies U⁻ᵀ to a vector that is zero before the first slot.
func (f *Factor) solveUpperTransposed(first int, out []Entry) []Entry {
	out = f.vector.sweepUp(&f.upperRows, f.inverse, first, f.rows, out)
	values := f.vector.values
	for slot := int32(max(first, f.rows)); int(slot) < len(f.inverse); slot++ {
		var x float64
		if inverse := f.inverse[slot]; inverse != 0 {
			spike := f.upper.Line(slot)
			x = (values[slot] - Dot(spike, values)) * inverse
			f.Work += len(spike)/2 + workPerDot
		}
		if values[slot] = 0; math.Abs(x) > tiny {
			values[slot], out = x, append(out, Entry{slot, x})
		}
	}
	return out
}

func (f *Factor) solveLowerTransposed(nonzeros, out []Entry) []Entry {
	v := &f.vector
	v.mark(nonzeros)
	for t := int32(len(f.updates)) - 1; t >= 0; t-- {
		slot := int32(f.rows) + t
		x := v.values[slot]
		if v.values[slot] = 0; math.Abs(x) > tiny {
			v.subtract(f.etas.Line(t), -x)
			f.Work += len(f.etas.Line(t))
		}
	}
	out = v.sweepDown(&f.lowerRows, nil, f.rows, out)
	for k, e := range out {
		out[k].Index = f.rowOfSlot[e.Index]
	}
	f.Work += v.takeWork() + len(f.updates) + len(out)
	return out
}

// Dot returns the product of a sparse vector with a dense one.
func Dot(line []Entry, values []float64) float64 {
	var even, odd float64
	for ; len(line) >= 2; line = line[2:] {
		even += line[0].Value * values[line[0].Index]
		odd += line[1].Value * values[line[1].Index]
	}
	if len(line) == 1 {
		even += line[0].Value * values[line[0].Index]
	}
	return even + odd
}
