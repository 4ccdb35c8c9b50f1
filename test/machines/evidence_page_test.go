package machines

import (
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"displayd/internal/machine"
	"displayd/internal/probe"
	"displayd/internal/support/docpage"
)

// keyTable writes rows of keys and their meanings, which must name every JSON key of a type.
func keyTable(t *testing.T, page *docpage.Page, of reflect.Type, rows [][2]string) {
	page.Table("Key", "Meaning")
	var keys string
	for _, row := range rows {
		page.Row(row[0], row[1])
		keys += row[0]
	}
	for field := range of.Fields() {
		if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); key != "" && key != "-" && !strings.Contains(keys, docpage.Code(key)) {
			t.Errorf("%s of %s is not on the page", key, of)
		}
	}
}

func TestReferencePage(t *testing.T) {
	page := docpage.New("Evidence for programs", "These are the JSON and D-Bus keys of [what displayd reads](../evidence.md). What is not known is left out.")
	describeFigures(t, page)
	describeRecords(t, page)
	describeKernelModes(page)
	page.Check(t, "evidence.md")
}

func describeFigures(t *testing.T, page *docpage.Page) {
	page.Section("`current`")
	keyTable(t, page, reflect.TypeFor[machine.ModeInUse](), [][2]string{
		{"`mode`, `time`", "The compositor's mode, and when it was read. A driver may scale it to a panel's own"},
		{"`bpc`, `encoding`, `dsc`", "Its format, where the driver tells it. With DSC, `bpc` is the depth before compression"},
		{"`max_bpc`", "The compositor's cap on the depth"},
		{"`blanked`", "The monitor sleeps, and will wake in this mode"},
		{"`probed`", "debugfs gave no mode, so this is the one from the last probe"},
	})
	page.Section("`driver_state`")
	keyTable(t, page, reflect.TypeFor[machine.DriverState](), [][2]string{
		{"`off`", "The connector has no mode. This is never said of NVIDIA's driver, which under X lights monitors by itself"},
		{"`max_link`, `link_forced`", "The best link that a mode can get, and whether somebody set it through debugfs. On a dock's port it is the link to the dock"},
		{"`trained_link`", "The link in use. Drivers pick the slowest that carries the mode, so it is no limit"},
		{"`dsc`, `fec`", "`yes` or `no`, for the monitor or adaptor. On a dock's port, whether the driver can compress to the monitor or the dock"},
		{"`mst`", "It is a port of a dock or a chain"},
		{"`gap`", "Why figures are missing"},
	})
	page.Section("How fresh the figures are")
	page.Table("Call", "Takes figures up to", "Waits for newer ones")
	page.Row("The commands; `Get` of `Current` or `DriverState`; `GetDriverFiles`", "250 ms old", "Up to 5 s")
	page.Row("`GetAll`, `GetManagedObjects` and the checks", "1 s old", "Up to 0.5 s")
	page.Row("`CheckMode` on a mode that fits, and was not in use when last read", "Any age", "No")
	page.Paragraph("If 64 calls are waiting already, or a reading has hung in the last 30 s, a call is answered at once with what is known.")

	page.Section("Missing figures")
	source, err := os.ReadFile("../../internal/machine/gap.go")
	must(t, err)
	page.Table("`gap`", "Cause", "What helps")
	for _, match := range regexp.MustCompile(`Gap = "(.*)"`).FindAllStringSubmatch(string(source), -1) {
		gap, advice := machine.Gap(match[1]), ""
		if gap.Advice() != "" {
			advice = docpage.Code(gap.Advice())
		}
		page.Row(docpage.Code(gap), gap.Reason(), advice)
	}
}

func describeRecords(t *testing.T, page *docpage.Page) {
	page.Section("Probe records")
	page.Paragraph("`probe --json` prints a record with its `limits` and where it was `saved`. With no connector it prints `connectors`, where one that failed has an `error`.")
	keyTable(t, page, reflect.TypeFor[probe.Record](), [][2]string{
		{"`format`", "2. A record without one, from an earlier release, still loads"},
		{"`connector`, `time`, `edid_sha256`", "What was probed, and when. The record counts only for the monitor with that EDID"},
		{"`receiver`", "The DPCD of the monitor, or of the adaptor in its `downstream`. An adaptor that states no limits gets those that Linux assumes, marked `assumed`"},
		{"`repeaters`", "The repeaters (LTTPRs), which limit the `cable`"},
		{"`driver`", "The driver's `ceiling`, or the `forced` link in its place, and the `current` one. It is not saved when no receiver answers"},
		{"`trained`", "The link in use, which is no limit"},
		{"`mst_port`", "It is a port of a dock. `driver` is then the link to the dock, and `receiver` the last hop"},
		{"`card`", "What the card node tells"},
		{"`card_skipped`, `notes`", "Why the card was left alone, and any other read that failed"},
	})
	keyTable(t, page, reflect.TypeFor[probe.Card](), [][2]string{
		{"`modes`", "In `card`: one mode for each line in sysfs, as the kernel holds it. Each may have `preferred`, `aspect_ratio`, `stereo`, `double_clock` and `line_repeats`"},
		{"`current`, `time`", "The mode in use, and when it was read"},
		{"`sysfs_modes_sha256`", "`modes` and `current` count only while the connector's list in sysfs has this hash"},
		{"`path`, `mst_root`", "A dock port's `PATH` property, and the connector that it starts from"},
		{"`link_status`, `max_bpc`, `vrr_capable`", "The connector's properties of those names"},
	})
}

func describeKernelModes(page *docpage.Page) {
	page.Section("`edid kernel-modes`")
	page.Paragraph("The list is that of a connector that allows interlace and 4:2:0 but not stereo. An EDID that gives more than 1,024 modes is not predicted.")
	page.Table("Key", "Meaning")
	page.Row("`file`, `label`", "Where the EDID was read. An unreadable one has `error` in place of the other keys")
	page.Row("`modes`", "Each has the timing as the kernel holds it (480i is 720 wide), `name` (its line in sysfs), `preferred`, `ycbcr420`, `aspect` and `doubled`")
	page.Row("`non_desktop`", "Linux marks it as a headset, which desktops leave alone")
	page.Row("`quirks`", "The [corrections](../../internal/kernel/quirk) that Linux makes for this model, such as `force-6bpc`")
	page.Row("`left_out`", "The timings that Linux makes no mode of, each with `mode`, `reason` and `block`")
	page.Row("`faults`", "Damage that stops Linux reading: `reason`, the damaged `block`, and the `lost_block`")
	page.Row("`refused`", "Linux throws the whole EDID away, and `modes` holds its fallback list")
	page.Table("`reason`", "When")
	page.Row("`bad-checksum`", "A bad base block costs the whole EDID, and a bad extension its own modes, but a CTA block is forgiven")
	page.Row("`bad-length`", "A data block runs past its end, or an offset is impossible")
	page.Row("`missing-block`", "The EDID speaks of a block that is not there. Linux removed it as damaged, an adaptor did not pass it on, or the driver did not keep it")
	page.Row("`unknown-version`", "The EDID's version is not 1")
	page.Row("`stereo-timing`", "A detailed timing has a stereo flag, which some gaming monitors set on their fastest mode")
	page.Row("`analog-or-old-edid`", "VICs are read only from a digital EDID of version 1.3 or later")
	page.Row("`ignored-timing`", "Linux does not read this kind of timing, such as a video format block")
}
