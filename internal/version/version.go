// Package version says which release of qgossip this is.
package version

// Number is what --version prints and emitted files record. It is a constant, not
// read from the build, so that every build of a release emits the same bytes.
const Number = "v0.2.0"
