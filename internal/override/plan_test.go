package override_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"displayd/internal/boot"
	"displayd/internal/override"
)

const loaderInfo = "sys/firmware/efi/efivars/LoaderInfo-4a67b082-0a4c-41cf-b6c7-440b29bb8c4f"

// files maps paths under a root to their contents.
type files map[string]string

func (f files) layOut(t *testing.T) string {
	t.Helper()
	root := t.TempDir()
	for name, contents := range f {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(contents), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

func having(names string) files {
	f := files{}
	for name := range strings.FieldsSeq(names) {
		f[name] = ""
	}
	return f
}

func (f files) with(name, contents string) files {
	f[name] = contents
	return f
}

func utf16(text string) string {
	return "\x06\x00\x00\x00" + strings.Join(strings.Split(text, ""), "\x00") + "\x00"
}

func planFor(root, file string) override.Plan {
	return override.New(os.DirFS(root), override.Request{File: file, Connector: "eDP-1"})
}

func commands(plan override.Plan, undo bool) (lines string) {
	for _, step := range plan.Steps {
		if step.Kind != override.StepCheck && (step.Kind == override.StepUndo) == undo && len(step.Commands) > 0 {
			lines += strings.Join(step.Commands, "\n") + "\n"
		}
	}
	return lines
}

const debian = "usr/sbin/update-initramfs usr/sbin/mkinitramfs usr/sbin/update-grub etc/default/grub"

func TestToolsAreDetected(t *testing.T) {
	for title, c := range map[string]struct {
		machine           files
		initramfs, loader boot.Tool
		command           string
	}{
		"Debian":             {having(debian), boot.InitramfsTools, boot.GRUB, "sudo update-grub"},
		"Ubuntu with dracut": {having("usr/sbin/update-initramfs usr/bin/dracut usr/sbin/update-grub etc/default/grub"), boot.Dracut, boot.GRUB, "dracut --force"},
		"Fedora":             {having("usr/bin/dracut usr/sbin/grubby usr/sbin/grub2-mkconfig etc/default/grub"), boot.Dracut, boot.Grubby, "--args=drm.edid_firmware=eDP-1:edid/a.bin"},
		"openSUSE":           {having("usr/bin/dracut usr/sbin/grub2-mkconfig etc/default/grub"), boot.Dracut, boot.GRUB, "-o /boot/grub2/grub.cfg"},
		"Silverblue":         {having("usr/bin/dracut usr/bin/rpm-ostree run/ostree-booted etc/default/grub"), boot.RPMOSTree, boot.RPMOSTree, "--track=/etc/firmware/edid/a.bin"},
		"Arch":               {having("usr/bin/mkinitcpio boot/loader/loader.conf"), boot.Mkinitcpio, boot.SystemdBoot, "mkinitcpio -P"},
		"GRUB left over":     {having(debian).with(loaderInfo, utf16("systemd-boot 257")), boot.InitramfsTools, boot.SystemdBoot, "bootctl"},
		"booted by another":  {having(debian).with(loaderInfo, utf16("Limine 9")), boot.InitramfsTools, "", "update-initramfs"},
		"Pop!_OS":            {having(debian + " usr/bin/kernelstub"), boot.InitramfsTools, boot.Kernelstub, "--add-options drm."},
		"Raspberry Pi":       {having("boot/cmdline.txt boot/firmware/cmdline.txt"), "", boot.RaspberryPi, " /boot/firmware/cmdline.txt"},
		"nothing known":      {files{}, "", "", "install -D -m 644 a.bin /lib/firmware/edid/a.bin"},
	} {
		plan := planFor(c.machine.layOut(t), "a.bin")
		if plan.Initramfs != c.initramfs || plan.BootLoader != c.loader || !strings.Contains(commands(plan, false), c.command) {
			t.Errorf("%s: %q and %q, with\n%s", title, plan.Initramfs, plan.BootLoader, commands(plan, false))
		}
	}
}

// runUnder runs commands in a real shell, with their paths moved under root. The distributions' own tools do nothing.
func runUnder(t *testing.T, root, script string) string {
	t.Helper()
	const prelude = `sudo() { case $1 in install|tee|chmod|sed|rm|find) "$@";; bootctl) echo boot;; esac; }` + "\n"
	shell := exec.Command("bash", "-ec", prelude+strings.NewReplacer(" /etc/", " etc/", " /boot/", " boot/", " /lib/", " lib/").Replace(script))
	shell.Dir = root
	output, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%s\n%v: %s", script, err, output)
	}
	return strings.TrimSpace(string(output))
}

func TestCommandsChangeTheFilesAndUndoRestoresThem(t *testing.T) {
	const added = "drm.edid_firmware=eDP-1:edid/a.bin"
	const grub = "GRUB_CMDLINE_LINUX_DEFAULT='quiet'\n"
	for title, c := range map[string]struct {
		machine     files
		query, want string
	}{
		"GRUB": {having("usr/bin/grub-mkconfig").with("etc/default/grub", grub), ". etc/default/grub; echo $GRUB_CMDLINE_LINUX_DEFAULT", "quiet " + added},
		"GRUB's folder, and initramfs-tools": {
			having(debian+" etc/initramfs-tools/hooks/other").with("etc/default/grub.d/50-cloud.cfg", grub),
			"for f in etc/default/grub.d/*; do . $f; done; echo $GRUB_CMDLINE_LINUX_DEFAULT; etc/initramfs-tools/hooks/edid-eDP-1 prereqs; DESTDIR=out etc/initramfs-tools/hooks/edid-eDP-1; cat out/lib/firmware/edid/a.bin; rm -r out",
			"quiet " + added + "\nEDID",
		},
		"Raspberry Pi": {files{"boot/cmdline.txt": "root=/dev/x rootwait\n"}, "cat boot/cmdline.txt", "root=/dev/x rootwait " + added},
		"systemd-boot": {
			having("boot/loader/loader.conf").with("boot/loader/entries/a b.conf", "title A\noptions rw\n").with("etc/kernel/cmdline", "rw\n# a comment\n"),
			"cat boot/loader/entries/* etc/kernel/cmdline", "title A\noptions rw " + added + "\nrw " + added + "\n# a comment",
		},
		"mkinitcpio": {having("usr/bin/mkinitcpio").with("etc/mkinitcpio.conf", "FILES=(/key)\n"), ". etc/mkinitcpio.conf; echo ${FILES[@]}", "/key /lib/firmware/edid/a.bin"},
		"dracut":     {having("usr/bin/dracut etc/dracut.conf.d/other.conf"), ". etc/dracut.conf.d/edid-eDP-1.conf; echo $install_items", "lib/firmware/edid/a.bin"},
	} {
		t.Run(title, func(t *testing.T) {
			root := c.machine.with("it's/a.bin", "EDID").layOut(t)
			const everything = "find . -type f | sort | xargs -d '\\n' md5sum"
			before, plan := runUnder(t, root, everything), planFor(root, "it's/a.bin")
			runUnder(t, root, commands(plan, false)+commands(plan, false)) // twice does no harm
			if got := runUnder(t, root, c.query); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
			runUnder(t, root, commands(plan, true))
			if after := runUnder(t, root, everything); after != before {
				t.Errorf("before:\n%s\nafter the undo:\n%s", before, after)
			}
		})
	}
}

func TestOtherConnectorsKeepTheirOverrides(t *testing.T) {
	const running = "ro drm.edid_firmware=edid/all.bin,eDP-1:edid/old.bin,eDP-10:edid/ten.bin\n"
	root := having("sys/class/drm/card0-eDP-1/edid sys/class/drm/card1-eDP-10/edid").with("proc/cmdline", running).with("boot/cmdline.txt", running).layOut(t)
	plan := planFor(root, "a.bin")
	if plan.Parameter != "drm.edid_firmware=eDP-10:edid/ten.bin,eDP-1:edid/a.bin,edid/all.bin" || !strings.Contains(strings.Join(plan.Warnings, ""), "card1-eDP-10") {
		t.Errorf("got %s, with %q", plan.Parameter, plan.Warnings)
	}
	if undo := commands(plan, true); !strings.Contains(undo, " drm.edid_firmware=edid/all.bin,eDP-10:edid/ten.bin|") {
		t.Errorf("the undo is\n%s", undo)
	}
}

func TestFileNamesThatWouldBreakTheParameter(t *testing.T) {
	for file, want := range map[string]string{
		"my tv.bin": "my-tv.bin", "a,b:c.bin": "a-b-c.bin", "x/\"$(id)\".bin": "id-.bin", "电视": "custom.bin", "a\x1b[2J\n": "a-2J", "a b/ok_1.bin": "ok_1.bin",
	} {
		plan := planFor(t.TempDir(), file)
		if !strings.HasSuffix(plan.Parameter, ":edid/"+want) || (len(plan.Warnings) == 0) != (filepath.Base(file) == want) {
			t.Errorf("%q: %s, with %q", file, plan.Parameter, plan.Warnings)
		}
	}
}

func TestConnectorName(t *testing.T) {
	for text, want := range map[string]string{
		"edp-1": "eDP-1", "card1-hdmi-a-2": "HDMI-A-2", "DP-10": "DP-10", "HDMI-1": "", "DisplayPort-0": "", "DP-0": "", "DP-1-2": "", "7": "", "": "",
	} {
		if got, _ := override.ConnectorName(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
