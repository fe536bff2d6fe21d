// Package archtest has no code. Its tests hold the tree to the rules of
// docs/architecture.md, and the exported names to those that were released.
package archtest
