// Release builds the archives and the Python wheels of a release, with their checksums.
// Run it from the root of a clone:
//
//	go run ./internal/release
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/version"
)

const command = "./cmd/qgossip"

func main() {
	out := flag.String("out", "dist", "the folder for the archives and the wheels")
	only := flag.String("only", "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64", "the platforms to build")
	flag.Parse()
	log.SetFlags(0)
	if err := release(*out, strings.Split(*only, ",")); err != nil {
		log.Fatal(err)
	}
}

func release(out string, platforms []string) error {
	manual, err := readTrees("README.md", "configs", "docs", "examples")
	if err = errors.Join(err, os.MkdirAll(out, 0o777)); err != nil {
		return err
	}
	var sums bytes.Buffer
	save := func(name string, pack func(io.Writer, string, []entry) error, folder string, entries []entry) error {
		var archive bytes.Buffer
		if err := pack(&archive, folder, entries); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive.Bytes()), name)
		log.Println(filepath.Join(out, name))
		return os.WriteFile(filepath.Join(out, name), archive.Bytes(), 0o666)
	}
	for _, platform := range platforms {
		system, processor, _ := strings.Cut(platform, "/")
		binary, notices, err := build(system, processor)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		folder := fmt.Sprintf("qgossip_%s_%s_%s", version.Number, system, processor)
		name, pack := folder+".tar.gz", packTar
		if system == "windows" {
			name, pack = folder+".zip", packZip
		}
		if err := save(name, pack, folder, append([]entry{binary, notices}, manual...)); err != nil {
			return err
		}
		name, files, err := wheel(platform, binary, notices)
		if err != nil {
			return err
		}
		if err := save(name, packZip, "", files); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o666)
}

// build returns the binary for a platform, and the licences of what is linked into it.
func build(system, processor string) (binary, notices entry, err error) {
	goTool := func(args ...string) (string, error) {
		cmd := exec.Command("go", args...)
		cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor), os.Stderr
		output, err := cmd.Output()
		return string(output), err
	}
	scratch, err := os.MkdirTemp("", "qgossip-release")
	if err != nil {
		return binary, notices, err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // only a temporary folder
	binary = entry{name: "qgossip", mode: 0o755}
	if system == "windows" {
		binary.name += ".exe"
	}
	path := filepath.Join(scratch, binary.name)
	if _, err := goTool("build", "-trimpath", "-ldflags=-s -w", "-o", path, command); err != nil {
		return binary, notices, err
	}
	if binary.data, err = os.ReadFile(path); err != nil {
		return binary, notices, err
	}
	modules, err := goTool("list", "-deps", "-f", `{{if .Standard}}Go {{.Root}}{{else if not .Module.Main}}{{.Module.Path}} {{.Module.Dir}}{{end}}`, command)
	if err != nil {
		return binary, notices, err
	}
	text, err := licences(modules)
	return binary, entry{"THIRD_PARTY_LICENSES.txt", 0o644, text}, err
}

// licences joins the licence files of modules, each given on a line as its name and folder.
func licences(modules string) ([]byte, error) {
	var all bytes.Buffer
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(modules))) {
		module, folder, _ := strings.Cut(strings.TrimSpace(line), " ")
		files, _ := fs.Glob(os.DirFS(folder), "[LN][IO][CT][EI][NC]*") // LICENSE, LICENCE and NOTICE
		for _, name := range files {
			text, err := os.ReadFile(filepath.Join(folder, name))
			if err != nil {
				return nil, err
			}
			fmt.Fprintf(&all, "==== %s: %s\n\n%s\n", module, name, text)
		}
	}
	return all.Bytes(), nil
}

func readTrees(roots ...string) ([]entry, error) {
	var entries []entry
	for _, root := range roots {
		err := fs.WalkDir(os.DirFS("."), root, func(path string, d fs.DirEntry, err error) error {
			if err != nil || d.IsDir() || strings.HasSuffix(path, "_test.go") || strings.HasSuffix(path, ".pyc") {
				return err
			}
			data, err := os.ReadFile(path)
			entries = append(entries, entry{path, 0o644, data})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return entries, nil
}
