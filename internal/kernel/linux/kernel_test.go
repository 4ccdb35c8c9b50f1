package linux

import (
	"fmt"
	"testing"
)

func TestParseKernel(t *testing.T) {
	for release, want := range map[string]Kernel{
		"6.12.9+rpt-rpi-v8\n": {release: "6.12.9+rpt-rpi-v8", major: 6, minor: 12, patch: 9},
		"7.2-rc6":             {release: "7.2-rc6", major: 7, minor: 2},
		"6.1\x1b[2J":          {release: `6.1\x1b[2J`, major: 6, minor: 1},
		"":                    {}, "6": {}, "Linux 6.12": {}, "6.x": {}, "-6.1": {}, "6.99999999": {},
	} {
		if got := ParseKernel(release); fmt.Sprintf("%#v", got) != fmt.Sprintf("%#v", want) {
			t.Errorf("%q gave %#v", release, got)
		}
	}
}

// Quotes, "--" and dashes in names are as in next_arg (lib/cmdline.c) and parse_args (kernel/params.c) of Linux 6.12.
func TestOnlyDisplayParametersAreKept(t *testing.T) {
	const line = `BOOT_IMAGE=/vmlinuz root=UUID=1234 ip=::::mybox "dyndbg=file x.c video=no" nvidia-drm.modeset=0 ` +
		`video=DP-1:1920x1080@60e modprobe.blacklist=secret-wifi,nouveau module_blacklist=pcspkr nomodeset drm.edid_firmware="edid/my tv.bin" -- i915.modeset=0` + "\n"
	const want = `[nvidia_drm.modeset=0 video=DP-1:1920x1080@60e modprobe.blacklist=nouveau nomodeset drm.edid_firmware="edid/my tv.bin"]`
	k := Kernel{CommandLine: ParseCommandLine(line)}
	if got := fmt.Sprint(k.CommandLine); got != want {
		t.Errorf("kept %s", got)
	}
	if got := fmt.Sprint(k.CommandLine[2].Blacklists([]string{"i915", "nouveau"})); got != "[nouveau]" {
		t.Errorf("blacklisted: %s", got)
	}
}

func TestTheValueInForceWins(t *testing.T) {
	k := Kernel{CommandLine: ParseCommandLine("amdgpu.dcfeaturemask=1 amdgpu.dcfeaturemask=0x402")}
	if got, _ := k.Parameter("amdgpu.dcfeaturemask"); got != "0x402" {
		t.Errorf("the command line gives %q", got)
	}
	k.Modules = []Parameter{{"amdgpu.dcfeaturemask", "2"}}
	if got, _ := k.Parameter("amdgpu.dcfeaturemask"); got != "2" {
		t.Errorf("the module gives %q", got)
	}
}
