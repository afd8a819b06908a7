//go:build !unix

package main

import "time"

var began = time.Now()

// cpuTime makes do with the wall time.
func cpuTime() time.Duration { return time.Since(began) }
