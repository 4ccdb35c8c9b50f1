//go:build vm

package vm

import (
	"encoding/base64"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	bootfiles "displayd/internal/boot"
	"displayd/internal/override"
)

// follow runs the printed commands of some steps. The guest has no sudo, and needs none.
func (m *machine) follow(t *testing.T, plan override.Plan, kinds ...override.StepKind) string {
	t.Helper()
	script := []string{`export PATH=/usr/sbin:/usr/bin; cd /home/tester; sudo() { "$@"; }`}
	for _, kind := range kinds {
		for _, step := range plan.Steps {
			if step.Kind == kind {
				script = append(script, step.Commands...)
			}
		}
	}
	return m.root(t, strings.Join(script, "\n"))
}

// TestOverride follows the steps that "edid build" prints, and boots the initramfs that they make.
// The second guest's disk is fresh, so its kernel can have the EDID only from there.
func TestOverride(t *testing.T) {
	t.Parallel()
	const build = "/mnt/checkout/bin/displayd edid build --mode 1232x704@60 --interface hdmi --connector virtual-1 -o 'my panel.bin'"
	initrd := filepath.Join(t.TempDir(), "initrd.img")
	var report struct{ Override override.Plan }

	prepared := t.Run("prepare", func(t *testing.T) {
		m := boot(t, &machine{kernel: newest})
		if err := json.Unmarshal([]byte(m.user(t, build+" --json")), &report); err != nil {
			t.Fatal(err)
		}
		expect(t, "the initramfs tool", report.Override.Initramfs, bootfiles.InitramfsTools)
		// The steps rebuild every initramfs that there is, which takes minutes here.
		m.root(t, "rm $(readlink -f /initrd.img.old)")
		// As on a desktop, a graphics driver starts in the initramfs. Being first, it gets Virtual-1.
		m.root(t, "echo bochs >>/etc/initramfs-tools/modules")
		m.follow(t, report.Override, override.StepCopy, override.StepInitramfs)
		m.download(t, "/initrd.img", initrd)

		m.follow(t, report.Override, override.StepUndo)
		m.root(t, "lsinitramfs /initrd.img >/tmp/contents; grep bochs.ko /tmp/contents; ! grep my-panel /tmp/contents")
	})
	if !prepared {
		return
	}

	m := boot(t, &machine{kernel: newest, initrd: initrd, bochsFirst: true, parameters: report.Override.Parameter})
	m.root(t, "test ! -e /lib/firmware/edid")
	expect(t, "the kernel's preferred size", m.root(t, "head -n 1 /sys/class/drm/card*-Virtual-1/modes"), "1232x704")
	m.user(t, build)
	expect(t, "the printed check", m.follow(t, report.Override, override.StepCopy, override.StepCheck), "in use")
}

// download copies a file out of the guest. The agent passes on 16 MiB of output at most.
func (m *machine) download(t *testing.T, from, to string) {
	t.Helper()
	var data []byte
	for part := range strings.FieldsSeq(m.root(t, "split -b 4M "+from+" /tmp/part-; ls /tmp/part-*")) {
		var err error
		if data, err = base64.StdEncoding.AppendDecode(data, []byte(m.root(t, "base64 -w 0 "+part))); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.WriteFile(to, data, 0o600); err != nil {
		t.Fatal(err)
	}
}
