package check

import (
	"encoding/json"
	"slices"
	"testing"

	"displayd/internal/edid"
	"displayd/internal/support/reference"
	"displayd/internal/video/pixel"
)

func TestReferenceLGCX(t *testing.T) {
	corpus := reference.Corpus(t)
	i := slices.IndexFunc(corpus, func(record reference.EDID) bool { return record.ID == "edid-decode/lg-oled-cx-hdmi" })
	if i < 0 {
		t.Fatal("the corpus has no LG CX")
	}
	decoded, err := edid.Decode(corpus[i].Bytes)
	if err != nil {
		t.Fatal(err)
	}
	tv := Target{EDID: decoded}
	for depth, want := range map[pixel.Depth]Verdict{10: Fits, 12: Exceeds} {
		if r := mustCheck(t, tv, "3840x2160@120", Options{BPC: depth}); r.Verdict != want {
			t.Errorf("want %s: %s", want, brief(r))
		}
	}
	r := mustCheck(t, tv, "3840x2160@120", over("tmds-600"))
	if r.Verdict != Exceeds || !slices.ContainsFunc(r.Alternatives, func(a Alternative) bool {
		return a.Mode == "3840x2160@120" && a.Encoding == pixel.YCbCr420 && a.BPC == 8
	}) {
		t.Errorf("want exceeds, with 8-bit 4:2:0 as a way out: %+v", r)
	}
}

// Every listed mode of every real monitor gets the same verdict in the table
// as by its name, and a preferred mode on a slow link gets alternatives that pass.
func TestReferenceCorpus(t *testing.T) {
	for _, record := range reference.Corpus(t) {
		decoded, err := edid.Decode(record.Bytes)
		if err != nil {
			continue
		}
		target := Target{EDID: decoded}
		rows, err := Lay(target).AllModes(Options{})
		if _, jsonErr := json.Marshal(rows); err != nil || jsonErr != nil {
			t.Fatal(record.ID, err, jsonErr)
		}
		for _, row := range rows {
			r, err := Mode(target, row.Mode, Options{Encoding: row.Encoding, BPC: row.Depth})
			if err != nil || r.Verdict != row.Verdict || !*r.MonitorLists || r.Mode.PixelClock != row.PixelClock {
				t.Errorf("%s: %s is %s in the table, but by name: %s %v", record.ID, row.Mode, row.Verdict, brief(r), err)
			}
			checkAlternatives(t, target, r)
		}
		for _, slow := range []string{"dp-hbr-x2", "tmds-165"} {
			if r, err := Mode(target, "preferred", over(slow).at(10)); err == nil {
				checkAlternatives(t, target, r)
			}
		}
	}
}
