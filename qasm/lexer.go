package qasm

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A kind is a token's character where it has only one, or else one of these.
type kind uint8

const (
	endOfFile kind = iota
	invalid
	word
	numeral
	quoted
	physicalQubit
	arrow
	equal
	notEqual
	lessOrEqual
	greaterOrEqual
	and
	or
	power
	concatenate
)

var pairs = map[string]kind{
	"->": arrow, "==": equal, "!=": notEqual, "<=": lessOrEqual, ">=": greaterOrEqual,
	"&&": and, "||": or, "**": power, "++": concatenate,
}

// A token is the text between two offsets.
type token struct {
	kind     kind
	from, to int32
	line     int32
}

// lexer holds one token of look-ahead. Setting tok to an earlier token rewinds it.
type lexer struct {
	text string
	tok  token
	// comment receives each line comment, without its slashes.
	comment func(text string, line int32)
}

func (l *lexer) textOf(t token) string { return l.text[t.from:t.to] }

func (l *lexer) byteAt(i int) byte {
	if i < len(l.text) {
		return l.text[i]
	}
	return 0
}

// next returns the current token and moves to the one after it.
func (l *lexer) next() token {
	previous := l.tok
	from, line := l.skipSpace(int(previous.to), previous.line)
	kind, to := l.scan(from)
	l.tok = token{kind: kind, from: int32(from), to: int32(to), line: line}
	return previous
}

// restOfLine returns the text from an offset to the end of its line.
func (l *lexer) restOfLine(from int) string {
	rest, _, _ := strings.Cut(l.text[from:], "\n")
	return rest
}

func (l *lexer) skipSpace(i int, line int32) (int, int32) {
	for i < len(l.text) {
		switch c := l.text[i]; {
		case c == ' ' || c == '\t':
			i++
		case c == '\n':
			i++
			line++
		case c == '/' && l.byteAt(i+1) == '/':
			text := l.restOfLine(i + 2)
			l.comment(text, line)
			i += 2 + len(text)
		case c == '/' && l.byteAt(i+1) == '*':
			text, _, closed := strings.Cut(l.text[i+2:], "*/")
			if !closed {
				return i, line
			}
			line += int32(strings.Count(text, "\n"))
			i += 4 + len(text)
		case ' ' < c && c < utf8.RuneSelf:
			return i, line
		default:
			r, size := utf8.DecodeRuneInString(l.text[i:])
			if !unicode.IsSpace(r) && r != '\ufeff' {
				return i, line
			}
			i += size
		}
	}
	return i, line
}

// scan returns the kind and the end of the token that starts at i.
func (l *lexer) scan(i int) (kind, int) {
	if i == len(l.text) {
		return endOfFile, i
	}
	c := l.text[i]
	switch c {
	case '(', ')', '[', ']', '{', '}', ',', ';', ':', '@', '#', '^', '%', '~':
		return kind(c), i + 1
	case '/':
		if l.byteAt(i+1) == '*' {
			return invalid, len(l.text)
		}
		return '/', i + 1
	case '-', '+', '*', '=', '!', '<', '>', '&', '|':
		if pair, ok := pairs[l.text[i:min(i+2, len(l.text))]]; ok {
			return pair, i + 2
		}
		return kind(c), i + 1
	case '"', '\'':
		if n := strings.IndexAny(l.text[i+1:], string(c)+"\n"); n >= 0 && l.text[i+1+n] == c {
			return quoted, i + n + 2
		}
		return invalid, i + 1
	case '$':
		return physicalQubit, l.endOfWord(i + 1)
	}
	if isDigit(c) || c == '.' && isDigit(l.byteAt(i+1)) {
		return numeral, l.endOfNumber(i)
	}
	if end := l.endOfWord(i); end > i {
		return word, end
	}
	_, size := utf8.DecodeRuneInString(l.text[i:])
	return invalid, i + size
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' }

func (l *lexer) endOfWord(i int) int {
	for {
		c := l.byteAt(i)
		if isLetter(c) || isDigit(c) {
			i++
			continue
		}
		if c < utf8.RuneSelf {
			return i
		}
		r, size := utf8.DecodeRuneInString(l.text[i:])
		if !unicode.In(r, unicode.L, unicode.M, unicode.Nl) {
			return i
		}
		i += size
	}
}

// endOfNumber takes in any letters too, so that 0x1f, 10ns and 2pi are one token each.
func (l *lexer) endOfNumber(i int) int {
	hex := l.byteAt(i+1)|0x20 == 'x'
	for ; ; i++ {
		c := l.byteAt(i)
		if isDigit(c) || c == '.' || isLetter(c) {
			continue
		}
		if c != '-' && c != '+' || hex || l.text[i-1]|0x20 != 'e' {
			return l.endOfWord(i)
		}
	}
}
