package main

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// seconds is a flag that takes a number of seconds, or a duration such as 5m.
// Its zero means that it was not given, so "0" becomes the shortest time there is.
type seconds time.Duration

// forever is a century: it stands for any longer time, and can still be added to a date.
const forever = 100 * 365 * 24 * time.Hour

func (s *seconds) Set(text string) error {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		var d time.Duration
		d, err = time.ParseDuration(text)
		value = d.Seconds()
	}
	if err != nil || !(value >= 0) {
		return errors.New("want a number of seconds, or a time such as 90s, 5m or 1h30m")
	}
	*s = seconds(max(1, math.Round(min(value, forever.Seconds())*float64(time.Second))))
	return nil
}

func (s *seconds) String() string {
	if *s == 0 {
		return ""
	}
	return time.Duration(*s).String()
}

func (*seconds) Type() string { return "SECONDS" }

// byteSize is a flag that takes a size such as 256MB. Units are powers of 1024, as in Slurm.
type byteSize int64

var sizePattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+) ?(?:([KMGT])I?)?B?$`)

func (b *byteSize) Set(text string) error {
	parts := sizePattern.FindStringSubmatch(strings.ToUpper(text))
	if parts == nil {
		return errors.New("want a size such as 256MB or 4G")
	}
	value, err := strconv.ParseFloat(parts[1], 64)
	if parts[2] != "" {
		value = math.Ldexp(value, 10*(1+strings.Index("KMGT", parts[2])))
	}
	if err != nil || value < 1<<20 || value > 1<<60 {
		return errors.New("want at least 1MB, with a unit, such as 256MB or 4G")
	}
	*b = byteSize(value)
	return nil
}

func (b *byteSize) String() string {
	if *b == 0 {
		return ""
	}
	return strconv.FormatInt(int64(*b), 10)
}

func (*byteSize) Type() string { return "SIZE" }

// left returns what remains of a time limit that counts from began. 0 stays none.
func (s seconds) left(began time.Time) time.Duration {
	if s == 0 {
		return 0
	}
	return max(time.Nanosecond, time.Duration(s)-time.Since(began))
}
