package ledger

import "github.com/qgossip/qgossip/internal/partition"

// Sets are sets of numbers from 0 that can be joined.
type Sets = partition.Partition
