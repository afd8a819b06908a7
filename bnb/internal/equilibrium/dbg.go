package equilibrium

import (
	"fmt"
	"os"
)

var debug = os.Getenv("D") != ""

func dbg(a ...any) {
	if debug {
		for i, v := range a {
			if f, ok := v.(float64); ok {
				a[i] = fmt.Sprintf("%.3g", f)
			}
		}
		fmt.Println(a...)
	}
}
