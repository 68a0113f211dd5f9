package textfile

import "fmt"

// MaxYAML is the size limit of a YAML file, in octets of UTF-8.
const MaxYAML = 16 << 20

const (
	maxDepth  = 32
	maxMarks  = 2 << 20 // bounds the items of a list, and the anchors
	maxNodes  = 8 << 20 // bounds the tree, since a colon with no space after it is no mark
	maxKeys   = 1024    // written in one mapping
	maxMerged = 1 << 16 // keys of one mapping, with those that << brings

	nodeWeight = 16 // what a node counts for in an alias, in characters
)

var errDeep = fmt.Errorf("nested deeper than the limit of %d levels", maxDepth)

// CheckYAMLSize returns an error if b is too large to be read as YAML.
func CheckYAMLSize(b []byte) error {
	if len(b) > MaxYAML {
		return fmt.Errorf("larger than the limit of %d MiB for YAML", MaxYAML>>20)
	}
	marks, previous := 0, byte('\n')
	for _, c := range b {
		switch c {
		case '[', ']', '{', '}', ',', '#', '&', '*', '!', '|', '>':
			marks++
		case ' ', '\t', '\n':
			if previous == '-' || previous == ':' || previous == '?' || previous == '.' && c == '\n' {
				marks++
			}
		}
		previous = c
	}
	if marks > maxMarks {
		return fmt.Errorf("more than the limit of %d keys, list items, brackets and comments for YAML", maxMarks)
	}
	return nil
}
