package device

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/textfile"
)

// partner returns the path of the other of IBM's two files: props_x.json for conf_x.json,
// and the reverse. It returns "" if there is no such file.
func partner(path, own, other string) string {
	folder, base := filepath.Split(path)
	path = filepath.Join(folder, strings.Replace(base, own, other, 1))
	if _, err := os.Stat(path); err != nil || !strings.Contains(base, own) {
		return ""
	}
	return path
}

// openConf reads a configuration with the properties beside it, if there are any.
func openConf(name, text string) (*Device, error) {
	propsPath, err := propsFor(name)
	if err != nil {
		return nil, err
	}
	var props string
	if propsPath != "" {
		if props, err = textfile.Read(propsPath, maxFileSize); err != nil {
			return nil, err
		}
	}
	return parseIBM(name, text, propsPath, props)
}

// openProps reads properties with the configuration beside them.
func openProps(name, text string) (*Device, error) {
	confPath := partner(name, "props", "conf")
	if confs, _ := ibmFiles(filepath.Dir(name), "conf"); confPath == "" && len(confs) == 1 && name != textfile.Name(textfile.Stdin) {
		confPath = confs[0]
	}
	if confPath == "" {
		return nil, &diag.Error{
			File: name, Msg: "these are IBM's properties, which do not say what the device accepts",
			Hint: "save them as props_NAME.json, beside the configuration as conf_NAME.json",
		}
	}
	conf, err := textfile.Read(confPath, maxFileSize)
	if err != nil {
		return nil, err
	}
	return parseIBM(confPath, conf, name, text)
}

// ibmFiles lists the paths of the folder's JSON files whose names start with kind.
func ibmFiles(folder, kind string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	var paths []string
	for _, entry := range entries {
		if name := strings.ToLower(entry.Name()); strings.HasPrefix(name, kind) && strings.HasSuffix(name, ".json") {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths, err
}

// propsFor finds the properties of a configuration: its partner or, if it is the only
// configuration in its folder, the only properties there.
func propsFor(confPath string) (string, error) {
	if path := partner(confPath, "conf", "props"); path != "" {
		return path, nil
	}
	folder := filepath.Dir(confPath)
	confs, _ := ibmFiles(folder, "conf") // a folder that cannot be listed offers nothing
	paths, _ := ibmFiles(folder, "prop")
	switch {
	case len(paths) == 0 || !slices.Equal(confs, []string{filepath.Clean(confPath)}):
		return "", nil
	case len(paths) > 1:
		return "", ambiguous(folder, paths)
	}
	return paths[0], nil
}

func ambiguous(folder string, paths []string) error {
	return &diag.Error{
		File: folder, Msg: diag.Printable("the folder holds both " + filepath.Base(paths[0]) + " and " + filepath.Base(paths[1])),
		Hint: "name the file that you mean",
	}
}

func openFolder(folder string) (*Device, error) {
	confs, err := ibmFiles(folder, "conf")
	switch {
	case err != nil:
		return nil, err
	case len(confs) > 1:
		return nil, ambiguous(folder, confs)
	case len(confs) == 0:
		return nil, &diag.Error{
			File: folder, Msg: "the folder holds no conf_*.json",
			Hint: "a device's folder holds IBM's conf_NAME.json and props_NAME.json; name any other kind of file itself",
		}
	}
	text, err := textfile.Read(confs[0], maxFileSize)
	if err != nil {
		return nil, err
	}
	return openConf(confs[0], text)
}
