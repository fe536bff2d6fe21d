package schedule

import (
	"regexp"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/text/yamldoc"
)

// oneDigitLevels is the most levels that a node can have with one letter for each.
const oneDigitLevels = 10

var (
	bareKet   = regexp.MustCompile(`(?m)((?:^\s*-|:|[\[,])[ \t]*)\|([-+0-9rlRL, ]+)(?:>|⟩|〉)`)
	bareKets  = regexp.MustCompile(`(?i)^(initial:[ \t]+)(\|[^|#"]+\|[^#"]*[>⟩〉])([ \t]*(?:#.*)?)$`)
	bareMinus = regexp.MustCompile(`(?mi)^(initial:[ \t]+)(-(?: [-+0-9rl])*)([ \t]*(?:#.*)?)$`)
	loneMinus = regexp.MustCompile(`(?i)(\b(?:reset|default):[ \t]+)-([ \t]*(?:[,}#]|$))`)

	wholeKet = regexp.MustCompile(`\|[^|>⟩〉]*[>⟩〉]`)
	// ketMarks are what people write around and between a ket's letters.
	ketMarks  = strings.NewReplacer("|", " ", ">", " ", "⟩", " ", "〉", " ", ",", " ", "⊗", " ", "−", "-")
	twoDigits = regexp.MustCompile(`^[1-9]\d$`)
)

// quoteKets quotes |0110> and a lone minus, which are not YAML as they stand.
func quoteKets(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		line = bareMinus.ReplaceAllString(line, `$1"$2"$3`)
		line = bareKets.ReplaceAllString(line, `$1"$2"$3`)
		line = loneMinus.ReplaceAllString(line, `$1"-"$2`)
		if !strings.ContainsAny(line, `"'`) || strings.Index(line, "|") < strings.IndexAny(line, `"'`) {
			line = bareKet.ReplaceAllString(line, `$1"$2"`)
		}
		lines[i] = line
	}
	return strings.Join(lines, "\n")
}

// ketGroups returns the runs of letters in a ket. It refuses a sum of kets or a
// multiple of one, whose signs and digits would pass for more letters.
func ketGroups(n yamldoc.Node) []string {
	text := strings.ToLower(n.Text())
	outside := ketMarks.Replace(wholeKet.ReplaceAllString(text, " "))
	if wholeKet.MatchString(text) && strings.TrimSpace(outside) != "" {
		n.Fail("kets cannot be added or scaled here: this form gives one letter for each node",
			"write + for |0> + |1> on a node, ghz for |00…> + |11…>, or {amplitudes: [...]} for any pure state")
	}
	return strings.Fields(ketMarks.Replace(text))
}

func ket(n yamldoc.Node) string { return strings.Join(ketGroups(n), "") }

// ketEntries cuts a ket into one entry for each node. Those are single letters,
// unless nodes have levels of two digits and one such stands between separators.
func ketEntries(n yamldoc.Node, levels int) []string {
	groups := ketGroups(n)
	if levels > oneDigitLevels && len(groups) > 1 && slices.ContainsFunc(groups, twoDigits.MatchString) {
		return groups
	}
	return strings.Split(strings.Join(groups, ""), "")
}
