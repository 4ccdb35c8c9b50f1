package link

import (
	"strings"
	"testing"

	"displayd/internal/support/docpage"
)

func TestReferencePage(t *testing.T) {
	page := docpage.New("Links", "These are the names that `--link` and the config take. A version stands for its best link, which a product of that version need not have. "+
		"`tmds-MHZ` takes any rate from 25 to 600, and a name such as `dp-3.24-x2` any eDP rate from 1.62 to 8.1 Gbit/s a lane.")
	versions := map[Link][]string{}
	for name := range strings.FieldsSeq("dp1.0 dp1.1 dp1.2 dp1.3 dp1.4 dp2.0 dp2.1 dp40 dp54 dp80 hdmi1.0 hdmi1.1 hdmi1.2 hdmi1.3 hdmi1.4 hdmi2.0 hdmi2.1") {
		l := mustParse(t, name)
		versions[l] = append(versions[l], docpage.Code(name))
	}
	page.Table("Link", "Left for video", "Versions")
	for _, kind := range []Kind{DisplayPort, TMDS, FRL, DVI} {
		for _, l := range Ladder(kind) {
			page.Row(docpage.Code(l.String()), l.Capacity().String(), strings.Join(versions[l], ", "))
		}
	}
	page.Section("What a mode needs")
	page.Table("On", "It needs")
	page.Row("DisplayPort", "The pixel clock times the bits of a pixel: three times the depth in RGB and 4:4:4, twice in 4:2:2, and one and a half times in 4:2:0")
	page.Row("A dock", "The same and 0.6%, in PBN (54/64 MB/s), rounded up to whole time slots. A link has 63, or 64 at the UHBR rates")
	page.Row("TMDS, up to HDMI 2.0", "The same from 8 bits up, but 4:2:2 always costs 24 bits a pixel. 640x480 has 8 bits only, and nothing runs below 25 MHz. DVI is 8-bit RGB only")
	page.Row("FRL, HDMI 2.1", "Less than the data rate, as blanking is compressed. One line is worked through as amdgpu does, with stereo audio, and up to 101% passes. "+
		"A timing also fails if a line runs over 400 tribytes into its blanking, or leaves no room for audio")
	page.Row("DSC", "At least 8 bits a pixel (7 in 4:2:2, 6 in 4:2:0). DisplayPort adds 2.853%, or 0.6% on UHBR, and needs FEC except on eDP. HDMI needs FRL, "+
		"and ends at 12 bits unless the sink sets `DSC_All_bpp`. Answers give the most that fits, and a driver may choose less")
	page.Check(t, "links.md")
}
