// Package bench generates MPECs of known kinds, for tests and for measuring speed.
// The same family, size and seed give the same model on every machine.
package bench

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sosbb/sosbb/sos"
)

// Spec selects one model of a family.
type Spec struct {
	// Size is what [Family.SizeCounts] says; 0 means the family's default.
	Size int
	Seed uint64
	// Hours is the horizon of a family that has one; 0 means its default.
	Hours int
	// Outages is how many lines may be cut, in a family that cuts them; 0 means its default.
	Outages int
	// Case, if not nil, is the network of a family that takes one. Size must then be 0.
	Case *Case
}

// Instance is a generated model.
type Instance struct {
	Model *sos.Model
	// Optimum is the optimal objective if the construction gives it, and otherwise nil.
	Optimum *float64
}

// Family is a generator of models.
type Family struct {
	Name string
	// Summary says in a line what the family models.
	Summary string
	// SizeCounts says what Spec.Size counts, such as "buses".
	SizeCounts                    string
	MinSize, DefaultSize, MaxSize int
	// DefaultHours is 0 if the family has no horizon, and DefaultOutages if it cuts no lines.
	DefaultHours, DefaultOutages int
	// TakesCase says that Spec.Case may stand in for a drawn network.
	TakesCase bool

	build func(Spec, *random) Instance
}

// maxBusHours bounds size times hours, as MaxSize bounds size: a slip of the finger
// should give an error, not fill the memory.
const maxBusHours = 250_000

// families is filled by the file of each family, from init.
var families []Family

// Families lists the generators by name.
func Families() []Family {
	return slices.SortedFunc(slices.Values(families), func(a, b Family) int { return cmp.Compare(a.Name, b.Name) })
}

// Generate returns a model of the named family.
func Generate(family string, spec Spec) (Instance, error) {
	var names []string
	for _, f := range Families() {
		if f.Name == family {
			return f.generate(spec)
		}
		names = append(names, f.Name)
	}
	return Instance{}, fmt.Errorf("unknown family %q; the families are %s", family, strings.Join(names, ", "))
}

func (f Family) generate(spec Spec) (Instance, error) {
	if spec.Case != nil {
		if err := f.checkCase(spec); err != nil {
			return Instance{}, err
		}
		spec.Size = len(spec.Case.buses)
	}
	spec.Size, spec.Hours = cmp.Or(spec.Size, f.DefaultSize), cmp.Or(spec.Hours, f.DefaultHours)
	spec.Outages = cmp.Or(spec.Outages, f.DefaultOutages)
	switch {
	case spec.Outages != 0 && f.DefaultOutages == 0:
		return Instance{}, fmt.Errorf("%s has no outages", f.Name)
	case spec.Outages < 0:
		return Instance{}, errors.New("outages must be at least 1")
	case spec.Case == nil && (spec.Size < f.MinSize || spec.Size > f.MaxSize):
		return Instance{}, fmt.Errorf("the size of %s (%s) must be from %d to %d", f.Name, f.SizeCounts, f.MinSize, f.MaxSize)
	case spec.Hours != 0 && f.DefaultHours == 0:
		return Instance{}, fmt.Errorf("%s has no hours", f.Name)
	case spec.Hours < 0 || spec.Hours > maxBusHours/spec.Size:
		return Instance{}, fmt.Errorf("at size %d, hours must be from 1 to %d", spec.Size, maxBusHours/spec.Size)
	}
	instance := f.build(spec, newRandom(spec.Seed))
	instance.Model.Name = fmt.Sprintf("%s-%d-%d", f.Name, spec.Size, spec.Seed)
	if f.DefaultHours != 0 {
		instance.Model.Name = fmt.Sprintf("%s-%dx%d-%d", f.Name, spec.Size, spec.Hours, spec.Seed)
	}
	return instance, nil
}

func (f Family) checkCase(spec Spec) error {
	switch {
	case !f.TakesCase:
		return fmt.Errorf("%s takes no case", f.Name)
	case spec.Size != 0:
		return errors.New("a case has its own size")
	case len(spec.Case.buses) == 0:
		return errors.New("the case is empty")
	}
	return nil
}
