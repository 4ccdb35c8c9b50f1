package reference

import "testing"

// Path returns the place of a file of the reference data, such as "corpus/captures/said-twice.tar.gz".
func Path(tb testing.TB, name string) string { return open(tb, name).Name() }
