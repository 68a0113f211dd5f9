// Package scpsreplay holds only tests. They play recorded packets of MITRE's SCPS reference
// implementation to model/scps/engine, which takes the place of the other end. They are not
// beside the engine because the model may not import a reader of captures. docs/evidence.md says
// what they check.
package scpsreplay
