package main

import (
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/qgossip/qgossip/internal/version"
)

// wheelPlatforms gives Python's names for each platform. A Linux binary is static, so it needs no particular C library.
var wheelPlatforms = map[string][]string{
	"linux/amd64":   {"manylinux2014_x86_64", "musllinux_1_1_x86_64"},
	"linux/arm64":   {"manylinux2014_aarch64", "musllinux_1_1_aarch64"},
	"darwin/amd64":  {"macosx_12_0_x86_64"},
	"darwin/arm64":  {"macosx_12_0_arm64"},
	"windows/amd64": {"win_amd64"},
	"windows/arm64": {"win_arm64"},
}

// wheel returns the name and the files of the Python package for a platform. Installers
// put the files under .data/scripts on the path.
func wheel(platform string, binary, notices entry) (string, []entry, error) {
	tags, known := wheelPlatforms[platform]
	if !known {
		tags = []string{"any"} // built from source, for that machine alone
	}
	files, err := readTrees("python/qgossip")
	metadata, unread := os.ReadFile("python/METADATA")
	if err = errors.Join(err, unread); err != nil {
		return "", nil, err
	}
	for i := range files {
		files[i].name = strings.TrimPrefix(files[i].name, "python/")
	}
	number := strings.TrimPrefix(version.Number, "v")
	stem := "qgossip-" + number
	info := stem + ".dist-info/"
	description := "Wheel-Version: 1.0\nGenerator: qgossip\nRoot-Is-Purelib: false\nTag: py3-none-" + strings.Join(tags, "\nTag: py3-none-") + "\n"
	files = append(files,
		entry{stem + ".data/scripts/" + binary.name, binary.mode, binary.data},
		entry{info + notices.name, notices.mode, notices.data},
		entry{info + "METADATA", 0o644, fmt.Appendf(nil, "Metadata-Version: 2.1\nName: qgossip\nVersion: %s\n%s", number, metadata)},
		entry{info + "WHEEL", 0o644, []byte(description)},
		entry{info + "entry_points.txt", 0o644, []byte("[console_scripts]\nqgossip-submit = qgossip._submit_command:main\n")},
	)
	var record []byte
	for _, file := range files {
		sum := sha256.Sum256(file.data)
		record = fmt.Appendf(record, "%s,sha256=%s,%d\n", file.name, base64.RawURLEncoding.EncodeToString(sum[:]), len(file.data))
	}
	files = append(files, entry{info + "RECORD", 0o644, append(record, info+"RECORD,,\n"...)})
	return stem + "-py3-none-" + strings.Join(tags, ".") + ".whl", files, nil
}
