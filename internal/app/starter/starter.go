// Package starter holds the files that help to write a first protocol.
package starter

import _ "embed"

// Protocol is a commented protocol file that runs as it is.
//
//go:embed protocol.yaml
var Protocol string

// Schema is the JSON Schema of protocol files.
//
//go:embed protocol.schema.json
var Schema string
