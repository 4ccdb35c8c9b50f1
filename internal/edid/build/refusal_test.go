package build_test

import (
	"slices"
	"strings"
	"testing"

	"displayd/examples"
	"displayd/internal/edid"
)

func TestRefusals(t *testing.T) {
	const mode = "modes = ['1920x1080@60']\n"
	const hdmi, vga = mode + "interface = 'hdmi'\n", mode + "interface = 'vga'\n"
	for _, test := range []struct{ spec, want string }{
		{"", "modes is a list of 0, but must be a list of 1 to 512 modes"},
		{mode + "format = 2\nnovelty = 1", "spec.toml is in format 2, and this release reads formats up to 1"},
		{"My TV\n" + mode + "format = 2\nnovelty = 1", "spec.toml is in format 2"},
		{mode + "\ncolour = 1", `spec.toml:3: unknown key "colour"`},
		{mode + "name = 'Fourteen chars'", `spec.toml:2: name is "Fourteen chars", but must be 1 to 13 characters long, not 14`},
		{mode + "name = 'Größe'", "must be printable ASCII"},
		{mode + "name = \"a\\nb\"", `name is "a\nb", but must be printable ASCII`},
		{mode + "serial = 'A '", "without a space at its end"},
		{mode + "manufacturer = 'A1C'", `manufacturer is "A1C", but must be three letters from A to Z`},
		{mode + "manufacturer = 'CID'\n[audio]", `spec.toml:2: manufacturer is "CID", but must be within the lint rule "company-id"`},
		{mode + "product_code = 65536", "product_code is 65536, but must be 0 to 65535"},
		{mode + "serial_number = -1", "serial_number is -1, but must be 0 to 4294967295"},
		{mode + "year = 1989", "year is 1989, but must be 1990 to 2245"},
		{mode + "year = 2245", `spec.toml:2: year is 2245, but must be within the lint rule "year"`},
		{mode + "year = 2245\nraw.extensions = ['60']", `spec.toml:2: year is 2245`},
		{hdmi + "week = 54", "week is 54, but must be 0 to 53"},
		{hdmi + "edid_version = '1.4'", "edid_version is 1.4, but must be 1.3 for HDMI"},
		{mode + "width_mm = 500", "height_mm is 0, but must be 10 to 2550"},
		{mode + "diagonal_inches = 200", "diagonal_inches is 200, but must be 1 to 115"},
		{mode + "aspect_ratio = nan", "aspect_ratio is NaN, but must be 0.29 to 3.54"},
		{mode + "bpc = 9", "bpc is 9, but must be one of 6, 8, 10, 12, 14, 16"},
		{mode + "encodings = [\n'rgb',\n'yuv']", `spec.toml:4: encodings[1] is "yuv", but must be one of rgb, ycbcr444`},
		{mode + "color.gamma = 3.6", "color.gamma is 3.6, but must be 1 to 3.54"},
		{mode + "color.red = [0.6]", "color.red is a list of 1, but must be a list of two numbers"},
		{mode + "color.red = [0.6, 1.0]", "color.red[1] is 1, but must be 0 to 0.999"},
		{vga + "[hdr]", "spec.toml:3: hdr is given, but must be left out: it needs the interface hdmi, dp or edp"},
		{vga + "analog = {sync = ['green'], serration = false}", "analog.serration is false"},
		{mode + "range.max_v_hz = 50", "range.max_v_hz is 50, but must be 60 to 510, so that it takes in every mode"},
		{mode + "range.max_pixel_clock_mhz = 100", "range.max_pixel_clock_mhz is 100, but must be 148.5 to 2550"},
		{hdmi + "range.max_h_khz = 300", "range.max_h_khz is 300, but must be 67 to 255"},
		{hdmi + "range.kind = 'cvt'", "default-gtf or secondary-gtf before EDID 1.4"},
		{mode + "range = {kind = 'cvt', continuous = false}", "range.continuous is false"},
		{mode + "vrr.min_hz = 55", "vrr.min_hz is 55, but must be 1 to 49"},
		{"modes = ['1920x1080@120', '1920x1080@24']\nvrr.min_hz = 48", "vrr.min_hz is 48, but must be 1 to 24"},
		{"interface = 'hdmi'\nmodes = ['1920x1080@120']\nvrr.min_hz = 50", "vrr.min_hz is 50, but must be 1 to 48"},
		{"interface = 'hdmi'\nmodes = ['vic:97']\nhdmi.max_tmds_mhz = 300", `spec.toml:2: modes[0] is "vic:97", but must be a mode within the HDMI limits`},
		{hdmi + "hdmi.max_frl_gbps = 41", "one of 9, 18, 24, 32, 40, 48"},
		{hdmi + "hdmi.physical_address = '1.0.0'", "four hex digits"},
		{mode + "hdr = {max_luminance = 400, max_frame_average_luminance = 500}", "must be 51 to 400"},
		{mode + "[[audio.format]]\n[[audio.format]]\nchannels = 9", "spec.toml:4: audio.format[1].channels is 9, but must be 1 to 8"},
		{mode + "safe_mode = false\n[audio]", "safe_mode is false"},
		{"modes = ['1920x1080@60', 'huge']", `modes[1] is "huge", but must be a mode`},
		{"modes = ['preferred']", "names no timing"},
		{"modes = ['estimate:1920x1080@60']", "an estimate is no timing"},
		{"modes = ['320x240@30']", "must be a mode that fits a detailed timing, as the preferred one: the pixel clock in kHz is"},
		{mode + "mode = [{timing = '5120x1440@60', place = 'detailed'}]", "the width is 5120, but must be 1 to 4095"},
		{mode + "mode = [{timing = '2560x1440@120', place = 'detailed'}]", "the vertical front porch is 71, but must be 1 to 63"},
		{mode + "mode = [{timing = '2560x1440@60', place = 'standard'}]", "the width is 2560, but must be 264 to 2288 in steps of 8"},
		{mode + "mode = [{timing = 'cvt-rb2:1600x1000@70', place = 'standard'}]", "its code stands for another timing"},
		{mode + "mode = [{timing = '2560x1440@60', ycbcr420 = 'also'}]", "only a mode that is listed as a VIC"},
		{mode + "mode = [{width = 800, height = 480}]", "mode[0].hfront_porch is 0, but must be 1 to 65535"},
		{mode + "edid_version = 1.0\nname = 'x'", "it needs EDID 1.1"},
		{mode + "edid_version = 1.2\n[audio]", "1.3 or 1.4, since the spec does not fit in one block"},
		{mode + "raw.cta_blocks = ['e3 00']", "raw.cta_blocks[0] is 2 bytes long, but must be the 4 that its first byte says"},
		{mode + "raw.extensions = ['4']", "two digits for each byte"},
		{mode + "localized = [{name = '" + strings.Repeat("x", 300) + "'}]", "localized[0] is 309 bytes long"},
		{"\x00\xff\xff\xff\xff\xff\xff\x00", "is an EDID, not a spec"},
	} {
		if _, err := buildText(test.spec); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q\n got: %v\nwant: %s", test.spec, err, test.want)
		}
	}
}

// TestOddValues puts extreme values into every key. Each must be refused by a
// key's own check, or give an EDID that lists the modes which the builder reports.
func TestOddValues(t *testing.T) {
	values := []string{
		"0", "-1", "1", "255", "4096", "9223372036854775807", "0.001", "1e300", "-inf", "nan", `""`, `"none"`, "[]", "[0, 0]", `[""]`, "true", "false",
	}
	for _, name := range []string{"every-key", "every-key-analog", "every-key-hdmi"} {
		text, _ := examples.Spec(name)
		lines := strings.Split(string(text), "\n")
		for i, line := range lines {
			key, _, isPair := strings.Cut(strings.TrimPrefix(line, "# "), " = ")
			if !isPair {
				continue
			}
			for _, value := range values {
				changed := slices.Clone(lines)
				changed[i] = key + " = " + value
				result, err := buildText(strings.Join(changed, "\n"))
				if err != nil {
					if strings.Contains(err.Error(), "the spec is at fault") {
						t.Errorf("%s, %s: %v", name, changed[i], err)
					}
				} else if e, _ := edid.Decode(result.Data); len(e.Modes) != len(result.Modes) {
					t.Errorf("%s, %s: %d modes are listed, and %d reported", name, changed[i], len(e.Modes), len(result.Modes))
				}
			}
		}
	}
}
