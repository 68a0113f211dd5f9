// Package conventions holds the tests of rules that span the whole tree: that the manual's links
// and paths lead somewhere, and that no action hides in the head of an if.
package conventions
