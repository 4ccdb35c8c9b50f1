package boot

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func machineWith(files map[string]string) fstest.MapFS {
	root := fstest.MapFS{}
	for name, text := range files {
		root[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return root
}

// run runs commands in a real shell, with their paths moved under root. The distributions' own tools do nothing.
func run(t *testing.T, root string, commands ...string) []string {
	t.Helper()
	const prelude = `sudo() { case $1 in tee|sed|rm|find) "$@";; bootctl) echo boot;; esac; }` + "\n"
	script := strings.NewReplacer(" /etc/", " etc/", " /boot/", " boot/").Replace(strings.Join(commands, " && "))
	shell := exec.Command("sh", "-ec", prelude+script)
	shell.Dir = root
	output, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%s\n%v: %s", script, err, output)
	}
	return slices.Sorted(strings.FieldsSeq(string(output)))
}

func TestCommandsEditTheFilesAndUndoRestoresTheParameters(t *testing.T) {
	const (
		line      = "nomodeset root=/dev/x nvidia-drm.modeset=0 modprobe.blacklist=pcspkr,nouveau video=DP-1:d video=DP-10:e modprobe.blacklist=i915"
		grubQuery = `for f in etc/default/grub etc/default/grub.d/*.cfg; do [ ! -e $f ] || . ./$f; done; echo $GRUB_CMDLINE_LINUX $GRUB_CMDLINE_LINUX_DEFAULT`
	)
	loaders := map[string]struct {
		files map[string]string
		query string
	}{
		"GRUB":                {map[string]string{"usr/bin/grub-mkconfig": "", "etc/default/grub": "# nomodeset\nGRUB_CMDLINE_LINUX_DEFAULT='" + line + "'\n"}, grubQuery},
		"GRUB, with a folder": {map[string]string{"usr/sbin/update-grub": "", "etc/default/grub": "A=1\n", "etc/default/grub.d/50 cloud.txt": "", "etc/default/grub.d/50.cfg": `GRUB_CMDLINE_LINUX="` + line + `"`}, grubQuery},
		"Raspberry Pi":        {map[string]string{"boot/firmware/cmdline.txt": line}, "cat boot/firmware/cmdline.txt"},
		"systemd-boot":        {map[string]string{"boot/loader/loader.conf": "", "boot/loader/entries/a.conf": "title A\noptions " + line + "\n"}, "sed -n 's/^options//p' boot/loader/entries/a.conf"},
		"a unified image":     {map[string]string{"boot/loader/loader.conf": "", "etc/kernel/cmdline": strings.Replace(line, " video", "\nvideo", 1) + "\n# end\n"}, "grep -v '#' etc/kernel/cmdline"},
	}
	changes := []struct{ set, remove, from, to string }{
		{set: "i915.enable_psr=0", from: "root=/dev/x", to: "root=/dev/x i915.enable_psr=0"},
		{set: "nvidia_drm.modeset=1", from: "nvidia-drm.modeset=0", to: "nvidia_drm.modeset=1"},
		{set: "video=DP-1:1920x1080@60e", from: "video=DP-1:d", to: "video=DP-1:1920x1080@60e"},
		{remove: "nomodeset", from: "nomodeset"},
		{remove: "nvidia_drm.modeset=0", from: "nvidia-drm.modeset=0"},
		{remove: "video=DP-1:d", from: "video=DP-1:d"},
		{remove: "modprobe.blacklist=nouveau", from: "pcspkr,nouveau", to: "pcspkr"},
		{remove: "modprobe.blacklist=i915", from: "modprobe.blacklist=i915"},
	}
	for title, loader := range loaders {
		for _, change := range changes {
			t.Run(title+"/"+change.set+change.remove, func(t *testing.T) {
				root := t.TempDir()
				loader.files["proc/cmdline"] = line + "\n"
				if err := os.CopyFS(root, machineWith(loader.files)); err != nil {
					t.Fatal(err)
				}
				s := System{os.DirFS(root)}
				edit := s.Removing(change.remove)
				if change.set != "" {
					edit = s.Setting(change.set)
				}
				do, undo := s.Commands(edit), s.Undo(edit)
				run(t, root, slices.Concat(do, do)...)
				if got, want := run(t, root, loader.query), slices.Sorted(strings.FieldsSeq(strings.Replace(line, change.from, change.to, 1))); !slices.Equal(got, want) {
					t.Errorf("%s\ngave %s", do, got)
				}
				run(t, root, undo...)
				if got := run(t, root, loader.query); !slices.Equal(got, slices.Sorted(strings.FieldsSeq(line))) {
					t.Errorf("%s\nleft %s", undo, got)
				}
			})
		}
	}
}

func TestToolsThatKeepTheParametersThemselves(t *testing.T) {
	for files, want := range map[string]string{
		"usr/sbin/grubby":                      "sudo grubby --update-kernel=ALL --remove-args=video=DP-1:d --args='video=DP-1:e video=DP-2:e'",
		"usr/bin/kernelstub":                   "sudo kernelstub --delete-options video=DP-1:d; sudo kernelstub --add-options video=DP-1:e",
		"usr/bin/rpm-ostree run/ostree-booted": "sudo rpm-ostree kargs --delete-if-present=video=DP-1:d; sudo rpm-ostree kargs --append-if-missing=video=DP-1:e",
		"etc/NIXOS boot/loader/loader.conf":    "",
	} {
		root := map[string]string{"proc/cmdline": "ro video=DP-1:d video=DP-2:e"}
		for name := range strings.FieldsSeq(files) {
			root[name] = ""
		}
		s := System{machineWith(root)}
		if got := strings.Join(s.Commands(s.Setting("video=DP-1:e")), "; "); got != want {
			t.Errorf("%s: %s", files, got)
		}
	}
}

func TestAWordThatAShellWouldReadGetsNoCommand(t *testing.T) {
	s := System{machineWith(map[string]string{"boot/cmdline.txt": ""})}
	for _, word := range []string{"drm.edid_firmware=a'b", "video=$(id)", "drm.edid_firmware=a|b", "--help"} {
		if got := s.Commands(s.Removing(word)); got != nil {
			t.Errorf("%s gave %s", word, got)
		}
	}
}

func TestAParameterFromTheBootMenuIsToldApart(t *testing.T) {
	s := System{machineWith(map[string]string{"usr/sbin/update-grub": "", "etc/default/grub": "#GRUB_CMDLINE_LINUX=nomodeset\nGRUB_CMDLINE_LINUX=i915.modeset=0\n"})}
	if !s.WasForOneStart("nomodeset") || s.WasForOneStart("i915.modeset=0") || (System{}).WasForOneStart("nomodeset") {
		t.Error("only the word that no setting has was for one start")
	}
}

func TestALineOfThePisConfig(t *testing.T) {
	root := t.TempDir()
	if err := os.CopyFS(root, machineWith(map[string]string{"boot/config.txt": "moved", "boot/firmware/config.txt": "[cm4]\notg_mode=1"})); err != nil {
		t.Fatal(err)
	}
	do, undo := System{os.DirFS(root)}.SetInFirmware("hdmi_enable_4kp60=1")
	const query = "tr '\n' ';' <boot/firmware/config.txt"
	if got := run(t, root, do+" >/dev/null", query); got[0] != "[cm4];otg_mode=1;[all];hdmi_enable_4kp60=1;" {
		t.Errorf("%s gave %s", do, got)
	}
	if got := run(t, root, undo, query); got[0] != "[cm4];otg_mode=1;[all];" {
		t.Errorf("%s left %s", undo, got)
	}
}
