package main

// release is the version of this source. "make dist" may override it at link time.
var release = "0.1.0"
