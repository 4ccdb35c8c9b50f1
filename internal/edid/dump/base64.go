package dump

import (
	"encoding/base64"
	"iter"
	"strings"
)

// shortestPiece is the length from which a word is more likely base64 than a label.
const shortestPiece = 16

var standardAlphabet = strings.NewReplacer("-", "+", "_", "/", string(filler), "")

func isBase64(c byte) bool {
	return isAlphanumeric(c) || strings.IndexByte("+/-_", c) >= 0 || c == filler
}

// startsBase64 wants the header at the start of a piece, since images hold the same letters further in.
func startsBase64(text string, at int) bool {
	const encodedHeader = "AP///////w"
	first := text[at:min(len(text), at+8*len(encodedHeader))]
	return (at == 0 || text[at-1] != '/' && text[at-1] != '+') && strings.HasPrefix(standardAlphabet.Replace(first), encodedHeader)
}

// base64Pieces returns the runs of base64's letters, each with its padding.
func base64Pieces(text string, from int) iter.Seq[word] {
	return func(yield func(word) bool) {
		for i := from; i < len(text); i++ {
			start := i
			for i < len(text) && isBase64(text[i]) {
				i++
			}
			for i > start && i < len(text) && (text[i] == '=' || text[i] == filler) {
				i++
			}
			if strings.Trim(text[start:i], "+-"+string(filler)) != "" && !yield(word{text: text[start:i], at: start}) {
				return
			}
		}
	}
}

// readBase64 joins the pieces that are as long as the first, and then all that are long.
func readBase64(text string, at int) []reading {
	return []reading{
		joinBase64(text, at, func(length, first int) bool { return length == first }),
		joinBase64(text, at, func(length, _ int) bool { return length >= shortestPiece }),
	}
}

func joinBase64(text string, at int, wanted func(length, first int) bool) reading {
	r := reading{regular: true}
	var atBlockEnd reading
	waiting, first, skipped := "", 0, 0 // letters that make no whole bytes yet
	for piece := range base64Pieces(text, at) {
		letters := standardAlphabet.Replace(piece.text[:min(len(piece.text), 2*readLimit)])
		letters, _, padded := strings.Cut(letters, "=")
		if first == 0 {
			first = len(letters)
		} else if skipped > mostLinesBetween*4 || len(r.data) > maxBytes {
			break
		}
		total := len(r.data) + base64.RawStdEncoding.DecodedLen(len(waiting)+len(letters))
		rest, _ := restOfLine(text, piece.end())
		mayBeLast := padded || skipped == 0 || len(letters) >= shortestPiece || len(strings.TrimSpace(rest)) <= len(`",`)
		endsBlock := total > len(r.data) && total%blockSize == 0 && mayBeLast
		if !endsBlock && !wanted(len(letters), first) {
			skipped++
			continue
		}
		letters = waiting + letters
		whole := len(letters) &^ 3
		if padded || endsBlock {
			whole = len(letters)
		}
		r.data, _ = base64.RawStdEncoding.AppendDecode(r.data, []byte(letters[:whole])) // a stray letter leaves the block short
		r.regular, r.end = r.regular && skipped == 0, piece.end()
		waiting, skipped = letters[whole:], 0
		if endsBlock {
			if atBlockEnd = r; !wantsMore(r.data) {
				break
			}
		}
	}
	if len(atBlockEnd.data) > 0 && len(r.data) <= maxBytes && !r.whole() {
		return atBlockEnd
	}
	return r
}
