package sweep

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/atomicfile"
	"github.com/qgossip/qgossip/internal/sys/folder"
	"github.com/qgossip/qgossip/internal/text/textfile"
)

const (
	// formatVersion is the newest version of the folder. Only a manifest that holds a
	// reading of its protocol needs it, and all other files are still of firstVersion.
	formatVersion = 2
	firstVersion  = 1
	maxFileBytes  = 1 << 30
)

// checksummed is the form of the manifest and of each result. The checksum is of the
// content as stored, less its spacing, so it outlives changes to the Go types.
type checksummed struct {
	Version  int             `json:"version"`
	Checksum string          `json:"sha256"`
	Content  json.RawMessage `json:"content"`
}

func writeChecksummed(ctx context.Context, path string, value any) error {
	return atomicfile.Write(ctx, path, withChecksum(firstVersion, value))
}

func withChecksum(version int, value any) func(io.Writer) error {
	return func(w io.Writer) error {
		content, err := json.Marshal(value)
		if err != nil {
			return err
		}
		if len(content) > maxFileBytes/2 {
			return diag.TooLarge("", "it would be larger than the limit of %d bytes", maxFileBytes/2)
		}
		return json.NewEncoder(w).Encode(checksummed{version, folder.Checksum(content), content})
	}
}

// readChecksummed fills in value and returns the file's checksum.
func readChecksummed(path string, value any) (string, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return "", err
	}
	sum, err := decodeChecksummed([]byte(text), value)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return sum, nil
}

func decodeChecksummed(data []byte, value any) (string, error) {
	var file checksummed
	var content bytes.Buffer
	err := json.Unmarshal(data, &file)
	switch {
	case file.Version > formatVersion:
		return "", folder.NewerVersion(file.Version, formatVersion)
	case err != nil || file.Version < 1 || json.Compact(&content, file.Content) != nil:
		return "", errors.New("it is damaged, or is not a file of a sweep")
	case folder.Checksum(content.Bytes()) != file.Checksum:
		return "", errors.New("it was edited or damaged: its checksum is wrong")
	}
	return file.Checksum, json.Unmarshal(file.Content, value)
}
