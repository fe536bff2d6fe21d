// Command qgossip compiles, simulates and verifies quantum gossip protocols.
package main

import (
	"os"

	"github.com/qgossip/qgossip/internal/app/cli"
)

func main() { os.Exit(cli.Main()) }
