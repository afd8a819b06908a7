package bench

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sosbb/sosbb/sos/format"
)

// The columns of MATPOWER's case format, version 2, counted from 1 as its manual does.
const (
	busNumber, busType, busLoad                                    = 1, 2, 3
	genBus, genStatus, genMax                                      = 1, 8, 9
	branchFrom, branchTo, branchX, branchRate, branchTap, branchOn = 1, 2, 4, 6, 9, 11
	costModel, costCount, costFirst                                = 1, 4, 5

	referenceBus, isolatedBus = 3, 4
	piecewise, polynomial     = 1, 2
)

// ReadCase reads a MATPOWER case file of version 2, as a DC network. It leaves out what is not in
// service, negative loads, minimum outputs and phase shifts. A fault is a [*format.Error].
func ReadCase(r io.Reader, name string) (*Case, error) {
	const mostBytes = 1 << 28
	text, err := io.ReadAll(io.LimitReader(r, mostBytes+1))
	if err != nil {
		return nil, err
	}
	f := &caseFile{name: name, tables: map[string][]caseRow{}, buses: map[float64]int{}}
	if len(text) > mostBytes {
		f.fail(0, "the file is longer than %d MiB", mostBytes>>20)
		return nil, f.err
	}
	f.split(string(text))
	c := &Case{}
	f.readBuses(c)
	f.readBranches(c)
	f.readGenerators(c)
	if f.err != nil {
		return nil, f.err
	}
	return c, nil
}

// caseFile keeps the first fault, so that its readers need not test for one at each step.
type caseFile struct {
	name   string
	tables map[string][]caseRow
	// buses has the index of each bus's number, or -1 if it is isolated.
	buses map[float64]int
	err   error
}

type caseRow struct {
	table  string
	line   int
	fields []string
}

func (f *caseFile) fail(line int, cause string, args ...any) {
	if f.err == nil {
		f.err = &format.Error{File: f.name, Line: line, Column: min(line, 1), Cause: fmt.Sprintf(cause, args...)}
	}
}

var assignment = regexp.MustCompile(`^\s*mpc\.(baseMVA|bus|gen|branch|gencost)\b\s*(=\s*\[?|\()`)

// split finds the rows of the tables. A number such as baseMVA is a table of one row.
func (f *caseFile) split(text string) {
	var table string
	var number, opened int
	for line := range strings.Lines(text) {
		number++
		line, _, _ = strings.Cut(line, "%")
		closes := strings.Contains(line, "]")
		switch start := assignment.FindStringSubmatch(line); {
		case start != nil && table != "":
			f.fail(opened, "mpc.%s has no closing ]", table)
		case start != nil && (start[2] == "(" || f.tables[start[1]] != nil):
			f.fail(number, "mpc.%s is changed by code; load the case in MATPOWER and write it with savecase", start[1])
		case start != nil:
			table, opened, line = start[1], number, line[len(start[0]):]
			closes = closes || !strings.HasSuffix(start[2], "[")
		}
		if table == "" {
			continue
		}
		line, _, _ = strings.Cut(line, "]")
		for row := range strings.SplitSeq(line, ";") {
			if fields := strings.Fields(strings.ReplaceAll(row, ",", " ")); len(fields) > 0 {
				f.tables[table] = append(f.tables[table], caseRow{table, number, fields})
			}
		}
		if closes {
			table = ""
		}
	}
	if table != "" {
		f.fail(opened, "mpc.%s has no closing ]", table)
	}
}

func (f *caseFile) table(name string) []caseRow {
	if len(f.tables[name]) == 0 {
		f.fail(0, "mpc.%s is missing or empty; this must be a MATPOWER case file of version 2, with costs", name)
	}
	return f.tables[name]
}

func (f *caseFile) number(row caseRow, column int) float64 {
	const least, most = 1e-12, 1e12
	if column > len(row.fields) {
		f.fail(row.line, "a row of mpc.%s has %d columns, and needs at least %d", row.table, len(row.fields), column)
		return 0
	}
	x, err := strconv.ParseFloat(row.fields[column-1], 64)
	if err != nil || !(math.Abs(x) <= most) {
		f.fail(row.line, "column %d of mpc.%s is %.40q, and must be a number up to %g", column, row.table, row.fields[column-1], most)
		return 0
	}
	if math.Abs(x) < least {
		return 0
	}
	return x
}

// bus returns the index of the bus that a column names, or -1 if it is isolated.
func (f *caseFile) bus(row caseRow, column int) int {
	number := f.number(row, column)
	b, known := f.buses[number]
	if !known {
		f.fail(row.line, "mpc.%s names bus %v, which mpc.bus lacks", row.table, number)
	}
	return b
}

func (f *caseFile) readBuses(c *Case) {
	for _, row := range f.table("bus") {
		number, kind := f.number(row, busNumber), f.number(row, busType)
		if _, again := f.buses[number]; again || number < 1 || number > math.MaxInt32 || number != math.Floor(number) {
			f.fail(row.line, "a bus needs a whole, positive number of its own, and %v is none", number)
		}
		f.buses[number] = -1
		if kind == referenceBus {
			c.hub = len(c.buses)
		}
		if kind != isolatedBus {
			f.buses[number], c.buses = len(c.buses), append(c.buses, bus{int(number), max(0, f.number(row, busLoad))})
		}
	}
	if c.peak() == 0 {
		f.fail(0, "no bus has a load")
	}
}

func (f *caseFile) readBranches(c *Case) {
	var base float64
	for _, row := range f.table("baseMVA") {
		if base = f.number(row, 1); base <= 0 {
			f.fail(row.line, "mpc.baseMVA must be positive")
		}
	}
	for _, row := range f.table("branch") {
		l := powerLine{from: f.bus(row, branchFrom), to: f.bus(row, branchTo), capacity: f.number(row, branchRate)}
		if f.number(row, branchOn) <= 0 || min(l.from, l.to) < 0 {
			continue
		}
		reactance := f.number(row, branchX)
		if tap := f.number(row, branchTap); tap != 0 {
			reactance *= tap
		}
		if reactance == 0 || l.capacity < 0 || l.from == l.to {
			f.fail(row.line, "a branch needs two buses, a reactance other than 0, and a rating that is not negative")
		}
		if l.capacity == 0 {
			l.capacity = inf
		}
		l.susceptance = short(base / reactance)
		c.lines = append(c.lines, l)
	}
	if len(c.lines) == 0 {
		f.fail(0, "no branch is in service")
	}
}

func (f *caseFile) readGenerators(c *Case) {
	rows, costs := f.table("gen"), f.table("gencost")
	if len(costs) < len(rows) {
		f.fail(rows[len(costs)].line, "this generator has no row in mpc.gencost")
		return
	}
	for k, row := range rows {
		g := generator{bus: f.bus(row, genBus), capacity: f.number(row, genMax)}
		if f.number(row, genStatus) <= 0 || g.bus < 0 || g.capacity <= 0 {
			continue
		}
		for b := range g.costs {
			g.costs[b] = f.marginalCost(costs[k], g.block()*float64(2*b+1)/2)
		}
		// A linear cost rises by a tenth a block, as an offer would.
		if flat := g.costs[0]; slices.Max(g.costs[:]) == flat {
			for b := range g.costs {
				g.costs[b] = flat + math.Abs(flat)*float64(b)/10
			}
		}
		c.generators = append(c.generators, g)
	}
	if len(c.generators) == 0 {
		f.fail(0, "no generator with a capacity is in service")
	}
}

func (f *caseFile) marginalCost(row caseRow, output float64) (cost float64) {
	const dearest = 1e9
	model, count := f.number(row, costModel), int(min(f.number(row, costCount), float64(len(row.fields))))
	switch {
	case model == polynomial && count >= 1:
		f.number(row, costFirst+count-1)
		for k := range count - 1 {
			cost = float64(cost*output) + float64(float64(count-1-k)*f.number(row, costFirst+k))
		}
	case model == piecewise && count >= 2:
		for at := costFirst; at < costFirst+2*(count-1); at += 2 {
			if from := f.number(row, at); at == costFirst || from <= output {
				cost = (f.number(row, at+3) - f.number(row, at+1)) / (f.number(row, at+2) - from)
			}
		}
	default:
		f.fail(row.line, "a cost must be of model 1, with two points or more, or of model 2, with a coefficient or more")
	}
	if !(math.Abs(cost) <= dearest) {
		f.fail(row.line, "the marginal cost at %.4g MW is %.4g, and must be at most %g", output, cost, dearest)
	}
	return cost
}
