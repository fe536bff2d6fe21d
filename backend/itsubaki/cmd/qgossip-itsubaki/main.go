// Command qgossip-itsubaki is qgossip with the backend itsubaki added, as the default where it fits.
package main

import (
	"os"

	"github.com/qgossip/qgossip/backend/itsubaki"
	"github.com/qgossip/qgossip/internal/app/cli"
)

func main() { os.Exit(cli.Main(itsubaki.New())) }
