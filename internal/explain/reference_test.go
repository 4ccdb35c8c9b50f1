package explain

import (
	"reflect"
	"strings"
	"testing"

	"displayd/internal/check"
	"displayd/internal/support/docpage"
)

// TestReferencePage also holds the page to naming every JSON key and every reason code.
func TestReferencePage(t *testing.T) {
	page := docpage.New("Answers for programs", "`check`, `modes` and `check-shared` print these keys with `--json`, and their D-Bus methods return the same ones. "+
		"Rates are in bit/s. A key marked † is left out where it does not apply or is not known. No sentence names a command-line flag, so a program can show them as they are.")
	var written string
	row := func(cells ...string) {
		page.Row(cells...)
		written += strings.Join(cells, " ")
	}
	paragraph := func(text string) {
		page.Paragraph(text)
		written += text
	}

	page.Section("`check`")
	page.Table("Key", "Value")
	row("`verdict`, `summary`", "The [verdict](../check.md), and the answer in a sentence or two")
	row("`advice`†, `command`†", "The next step, and what to run for it")
	row("`kernel_parameter`†, `firmware_setting`†", "What the step sets: a kernel parameter, or a line of a Raspberry Pi's config.txt")
	row("`reasons`, `notes`†", "The [reasons](#reasons), of which the first decides. `notes` has the messages of the others")
	row("`mode`, `mode_source`, `encoding`, `bpc`", "What was judged. The source is `monitor`, `device-tree`, `modeline`, or a table or formula such as `cvt-rb2`")
	row("`monitor_lists`†, `kernel_offers_size`†", "Whether the monitor lists the mode, and whether the driver offers any mode of its size")
	row("`kernel_offers_mode`†, `kernel_evidence`†", "Whether the driver offers this very mode in some format, and [how that is known](../evidence.md): `list`, `count` or `size`")
	row("`in_use`†", "The mode is on the screen")
	row("`tiled`†", "For the whole size of a tiled display: `width`, `height`, the `count` of tiles, and `tiles` with each one's `connector` and `verdict`. The `kernel_` keys then hold for all tiles, and the rest for the worst")
	row("`rate_bps`", "The pixel clock times the bits of a pixel")
	row("`need_bps`, `capacity_bps`†, `load_percent`, `link`†", "Uncompressed, on the tightest known limit. With none known, the need is `rate_bps` and the load is 0")
	row("`bottleneck`", "The part that refuses the mode or comes nearest to it, or `driver`, `blanking` or `\"\"`")
	row("`minimum_link`", "The standard link of least capacity that carries it uncompressed in this chain, or `\"\"`")
	row("`minimum_four_lane_link`†, `minimum_dsc_link`†", "The same on four lanes, and compressed on no fewer lanes than the chain has")
	row("`dsc_bpp`†", "The bits per pixel of a `needs-dsc` mode")
	row("`hops`", "Each has the parts `from` and `to`, its best `link`†, the `part`† that sets it, `load_percent`† and `exceeded`†. `rate_known` is false where the link is only an upper bound")
	row("`limits`", "Each has `part`, `origin`, `link`† or `detail`†, `max_clock_khz`†, `load_percent`† and `exceeded`†")
	row("`unverified`", "Any of `link`, `gpu`, `cable`, `adaptor`, `dock`, `monitor`, `gpu-dsc`, `monitor-dsc`, `custom-mode`, `estimated-timing`, `format-in-use` and `other-streams`")
	row("`alternatives`", "Each has `mode`, `bpc`, `encoding`, `link`† and `dsc`† to check it with, and `summary`, `verdict`, `load_percent`, `dsc_bpp`†, `custom`† and `change`")
	row("`change`", "`link`, `encoding`, `dsc`, `blanking`, `depth`, `subsampling`, `refresh` or `size`")

	page.Section("A row of `modes`")
	page.Table("Key", "Value")
	row("`width`, `height` and the rest of an [EDID's mode](../edid.md)", "The timing as the driver sends it")
	row("`mode`", "A MODE that names exactly this timing")
	row("`encoding`, `bpc`", "The format that was judged. A mode that is listed only for 4:2:0 is judged in 4:2:0, unless an encoding was given")
	row("`verdict`, `reason`", "The verdict, and the code of the reason that decides it")
	row("`rate_bps`, `load_percent`, `minimum_link`, `minimum_four_lane_link`†, `in_use`† and the `kernel_` keys†", "As for `check`")
	row("`best_encoding`†, `best_bpc`†, `best_verdict`†", "The richest format that nothing refuses: full colour first, then depth, with 6 bits last")

	page.Section("`check-shared`")
	page.Table("Key", "Value")
	row("`verdict`, `summary`, `advice`†, `command`†, `reasons`, `notes`†, `unverified`, `minimum_link`, `minimum_four_lane_link`†", "As for `check`")
	row("`link`", "The given or known link, or a slower one if the GPU or the dock holds it back. If it is not known, it is `\"\"` and all counts of slots are 0")
	row("`need_bps`, `capacity_bps`, `pbn`, `pbn_available`, `slots`, `slots_available`, `slots_short`", "The totals as asked, uncompressed")
	row("`load_percent`", "The share of the slots")
	row("`streams`, `suggestion`", "Each has `stream` (to check it with), `connector`†, `mode`, `encoding`, `bpc`, the `kernel_` keys†, `in_use`†, `dsc_bpp`†, `need_bps`, `pbn`, `slots` and `changes`†")
	row("`objection`†, `refusal`†, `doubt`†", "In a stream: the reason why it fails even alone, the same in words, and the reason why nothing shows that it works")

	page.Section("Reasons")
	paragraph("A reason has a stable `code` and a `message`. It also has those of these keys that its code needs: `part`, `origin`, `link`, `need_bps`, " +
		"`capacity_bps`, `slots`, `dsc_bpp`, `min_clock_khz`, `max_clock_khz`, `min_hz`, `max_hz`, `depths`, `block`, `offer_doubt`, `driver_gap`, and `mode`, " +
		"`encoding` and `bpc` for another mode or format. Later releases may add codes.")
	page.Table("The mode passes because", "Code")
	row("A known link or pixel clock has room", "`within-link`, `within-pixel-clock`")
	row("The driver offers or shows as much", "`driver-offers`, `within-mode-in-use`, `in-use`")
	row("A VGA monitor takes it", "`monitor-lists`, `within-range-limits`")
	page.Table("It is refused, or needs DSC, because", "Code")
	row("A rate is too low", "`link-too-slow`, `too-few-time-slots`, `pixel-clock-too-high`")
	row("FRL cannot carry its blanking", "`short-blanking`, `line-overrun`")
	row("The kind of link has no such signal", "`illegal-format`, `vic1-deep-colour`, `below-tmds-minimum`, `dvi-only`")
	row("A part does not take the format", "`encoding-not-taken`, `depth-not-taken`, `only-420`, `not-420`, `no-420-signalling`")
	row("Linux holds this model to fewer bits", "`depth-quirk`")
	row("The monitor does not take the timing", "`refresh-out-of-range`, `line-rate-out-of-range`, `not-panel-size`, `pixel-clock-too-low`")
	row("The GPU cannot make it", "`tmds-gap`, `size-too-large`")
	row("The driver does not offer it", "`not-offered`, `not-in-edid`, `ignored-by-linux`")
	row("The EDID is damaged", "`edid-bad-checksum`, `edid-damaged-block`, `edid-missing-block`")
	row("A tile is not connected", "`tile-missing`")
	page.Table("It is unknown because", "Code")
	row("There is nothing firm to judge", "`disconnected`, `estimated-timing`, `no-link-or-monitor`")
	row("A hop's rate is not known", "`link-unknown`, `dock-link-unknown`, `last-hop-unknown`, `adaptor-unknown`, `tunnel-unknown`")
	row("It takes a feature that is in doubt", "`frl-unknown`, `dsc-unknown`")
	row("The streams may be on different links", "`not-one-link`")
	page.Table("A remark on", "Code")
	row("Evidence that is missing", "`offer-unknown`, `driver-state-missing`, `unverified-gpu-limit`")
	row("What was assumed or set aside", "`dsc-assumed`, `adaptor-inferred`, `other-inputs-edid`, `grouping-assumed`, `limit-overruled`")
	row("DSC", "`dsc-ruled-out`, `dsc-too-slow`, `dsc-would-fit`")
	row("The link", "`needs-dual-link`, `needs-frl`, `rate-and-lanes-differ`, `link-rate-differs`")
	row("The EDID", "`no-hdmi-block`, `no-scdc`, `edid-contradiction`, `rgb-beyond-edid-limit`, `range-limits-doubtful`, `larger-than-listed`")
	row("The depth that the desktop allows", "`depth-capped`, `depth-lowered`")
	row("What else there is", "`leaner-format`, `nearest`, `no-combination`")
	page.Check(t, "answers.md")

	names := reasonCodes(t)
	for _, answer := range []any{Answer{}, SharedAnswer{}, check.ModeResult{}} {
		names = append(names, jsonKeys(reflect.TypeOf(answer))...)
	}
	for _, name := range names {
		if !strings.Contains(written, docpage.Code(name)) {
			t.Errorf("%s is not on the page", name)
		}
	}
}

// jsonKeys stops at the types of other packages, which have pages of their own.
func jsonKeys(of reflect.Type) (keys []string) {
	for of.Kind() == reflect.Pointer || of.Kind() == reflect.Slice {
		of = of.Elem()
	}
	if of.Kind() != reflect.Struct || !strings.HasSuffix(of.PkgPath(), "/check") && !strings.HasSuffix(of.PkgPath(), "/explain") {
		return nil
	}
	for field := range of.Fields() {
		if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); key != "" && key != "-" {
			keys = append(keys, key)
		}
		keys = append(keys, jsonKeys(field.Type)...)
	}
	return keys
}
