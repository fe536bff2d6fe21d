// Package archtest has no code. Its tests hold the tree to the rules of
// docs/architecture.md.
package archtest
