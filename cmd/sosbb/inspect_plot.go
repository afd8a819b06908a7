package main

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/sosbb/sosbb/bnb/judge/chart"
	"github.com/sosbb/sosbb/sos"
)

// ink is what an entry of the matrix is drawn as. Where entries share a cell, the greater one shows.
type ink uint8

const (
	blank ink = iota
	followerInk
	leaderInk
	linkInk
)

// inks are from Okabe and Ito's palette, and differ in grey as well.
var inks = [...]color.Color{
	followerInk: color.RGBA{0, 114, 178, 255}, leaderInk: color.RGBA{230, 159, 0, 255}, linkInk: color.Black,
}

const (
	plotSide, plotMargin vg.Length = 520, 40
	// mostCells bounds the cells a side, and so the size of the file.
	mostCells = 400
)

// plot draws the matrix block by block, with what links the blocks last.
func (in inspection) plot(w io.Writer, kind chart.Format) error {
	canvas, err := draw.NewFormattedCanvas(plotSide+2*plotMargin, plotSide+2*plotMargin, string(kind))
	if err != nil {
		return err
	}
	c := draw.New(canvas)
	fill(c, color.White, c.Rectangle)
	in.shadeBlocks(c)
	grid := in.cells()
	for i, row := range grid {
		for from, to := 0, 0; from < len(row); from = to {
			for to < len(row) && row[to] == row[from] {
				to++
			}
			if row[from] != blank {
				fill(c, inks[row[from]], area(from, to, len(row), i, i+1, len(grid)))
			}
		}
	}
	c.SetColor(color.Gray{90})
	c.SetLineWidth(0.6)
	c.Stroke(area(0, 1, 1, 0, 1, 1).Path())
	in.label(c)
	_, err = canvas.WriteTo(w)
	return err
}

// area returns where a range of columns and one of rows lie, out of the given totals.
func area(left, right, columns, top, bottom, rows int) vg.Rectangle {
	x := func(j int) vg.Length { return plotMargin + plotSide*vg.Length(j)/vg.Length(columns) }
	y := func(i int) vg.Length { return plotMargin + plotSide*vg.Length(rows-i)/vg.Length(rows) }
	return vg.Rectangle{Min: vg.Point{X: x(left), Y: y(bottom)}, Max: vg.Point{X: x(right), Y: y(top)}}
}

func fill(c draw.Canvas, colour color.Color, r vg.Rectangle) {
	c.SetColor(colour)
	c.Fill(r.Path())
}

func (in inspection) shadeBlocks(c draw.Canvas) {
	if in.blocks > mostCells {
		return
	}
	var column, row int
	for _, b := range in.blockSizes() {
		fill(c, color.Gray{235}, area(column, column+b.variables, len(in.model.Vars), row, row+b.constraints, len(in.constraints)))
		column, row = column+b.variables, row+b.constraints
	}
}

func (in inspection) cells() [][]ink {
	rowAt, columnAt := in.order()
	grid := make([][]ink, min(len(rowAt), mostCells))
	for i := range grid {
		grid[i] = make([]ink, min(len(columnAt), mostCells))
	}
	for i, constraint := range in.constraints {
		row := grid[rowAt[i]*len(grid)/len(rowAt)]
		for _, t := range constraint.terms {
			cell := &row[columnAt[t.Var]*len(row)/len(columnAt)]
			*cell = max(*cell, in.inkOf(i, t.Var))
		}
	}
	return grid
}

func (in inspection) inkOf(i int, j sos.Var) ink {
	switch {
	case in.ofConstraint[i] == linking || in.ofVariable[j] == linking:
		return linkInk
	case in.follows[j] || len(in.Followers) == 0:
		return followerInk
	}
	return leaderInk
}

func (in inspection) label(c draw.Canvas) {
	const size, swatch = 11, 8
	style := draw.TextStyle{Color: color.Black, Handler: plot.DefaultTextHandler, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}}
	c.FillText(style, vg.Point{X: plotMargin, Y: plotMargin + plotSide + swatch}, fmt.Sprintf("%s (across) in %s (down): %s",
		count(len(in.model.Vars), "variable"), count(len(in.constraints), "constraint"), count(in.blocks, "block")))
	if len(in.Followers) == 0 {
		return
	}
	at := vg.Point{X: plotMargin, Y: plotMargin / 2}
	style.YAlign = draw.YCenter
	for k, meaning := range []string{"a follower's variable", "the leader's variable", "a link between blocks"} {
		fill(c, inks[followerInk+ink(k)], vg.Rectangle{Min: at.Sub(vg.Point{Y: swatch / 2}), Max: at.Add(vg.Point{X: swatch, Y: swatch / 2})})
		c.FillText(style, at.Add(vg.Point{X: 1.5 * swatch}), meaning)
		at.X += style.Width(meaning) + 4*swatch
	}
}

// order returns the place of each constraint and each variable. Within a block they stand as a
// breadth-first search meets them (Cuthill and McKee 1969), which shows a band in any file's order.
func (l *layout) order() (rowAt, columnAt []int) {
	// The vertices are the variables, and then the constraints.
	columns := len(l.model.Vars)
	block, neighbours := slices.Concat(l.ofVariable, l.ofConstraint), make([][]int, columns+len(l.constraints))
	for i, c := range l.constraints {
		for _, t := range c.terms {
			if row, j := columns+i, int(t.Var); block[row] == block[j] {
				neighbours[row], neighbours[j] = append(neighbours[row], j), append(neighbours[j], row)
			}
		}
	}
	var order []int
	scouted, placed := make([]bool, len(block)), make([]bool, len(block))
	for v := range block {
		if !placed[v] {
			part := breadthFirst(neighbours, v, scouted)
			order = append(order, breadthFirst(neighbours, part[len(part)-1], placed)...)
		}
	}
	rank := func(v int) int {
		if block[v] < 0 {
			return l.blocks + block[v] - linking
		}
		return block[v]
	}
	slices.SortStableFunc(order, func(v, w int) int { return cmp.Compare(rank(v), rank(w)) })
	at, next := make([]int, len(block)), map[bool]int{}
	for _, v := range order {
		at[v] = next[v < columns]
		next[v < columns]++
	}
	return at[columns:], at[:columns]
}

func breadthFirst(neighbours [][]int, start int, seen []bool) []int {
	queue := []int{start}
	seen[start] = true
	for k := 0; k < len(queue); k++ {
		for _, w := range neighbours[queue[k]] {
			if !seen[w] {
				seen[w], queue = true, append(queue, w)
			}
		}
	}
	return queue
}
