// Package compat holds the working tree to each release, as docs/contributing.md describes.
//
// It imports nothing of Perigee, and sees a tree only as a user does: through its program, its
// exported packages and its ports. The checks are the tests with the tag compat, which
// make test-compat runs. The other tests are of the comparisons themselves.
package compat

// releases are the commits whose users must not be broken.
var releases = []string{
	"940043049ff6c8478ba983bb2021829d8b17167e",
}
