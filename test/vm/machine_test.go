//go:build vm

package vm

import (
	"bytes"
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"displayd/internal/kernel/linux"
)

// waitLimit bounds every wait. It is far beyond what a step takes, so that a
// busy host without KVM is only slow.
const waitLimit = 5 * time.Minute

// machine is a running guest. It has no network, and its disk forgets all writes.
//
// Its displays are a virtio card with Virtual-1 (always plugged), Virtual-2 and
// Virtual-3, and a Bochs card with Virtual-4.
type machine struct {
	kernel   kernel
	bus      string // dbus-daemon unless set
	desktops bool   // takes the image with GNOME and KDE
	// initrd replaces the image's, and parameters join the kernel's command line.
	initrd, parameters string
	// bochsFirst lets an initramfs load Bochs, which then has Virtual-1.
	bochsFirst bool

	image   string // the folder that image.sh made
	folder  string // sockets and the console's log
	release linux.Kernel
	agent   *agent
	port    port
}

// kernel is one of an image's kernels.
type kernel string

const (
	stable kernel = "stable"
	newest kernel = "newest"
)

const bochsAddress = "0000:00:05.0"

// boot starts a guest, and waits until it is up.
func boot(t *testing.T, m *machine) *machine {
	t.Helper()
	m.bus = cmp.Or(m.bus, "dbus-daemon")
	m.findImage(t)
	folder, err := os.MkdirTemp("", "displayd-vm") // t.TempDir is too long for a socket's path
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	m.folder = folder

	var output bytes.Buffer
	qemu := exec.Command("qemu-system-x86_64", m.qemuArguments()...)
	qemu.Stdout, qemu.Stderr = &output, &output
	qemu.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := qemu.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = qemu.Process.Kill()
		_ = qemu.Wait()
		if t.Failed() {
			console, _ := os.ReadFile(m.path("console"))
			t.Logf("QEMU:\n%s\nconsole:\n%s", &output, console)
		}
	})

	m.agent = connectAgent(t, m.path("agent"))
	t.Cleanup(func() {
		if t.Failed() {
			journal, err := m.agent.run("journalctl --output=with-unit | grep -v qemu-guest-agent | tail -n 150")
			t.Logf("journal (%v):\n%s", err, journal)
		}
	})
	m.eventually(t, "systemctl is-system-running --wait | grep -xE 'running|degraded'")
	m.root(t, "grep -w nomodeset /proc/cmdline || modprobe bochs; udevadm settle --timeout=300")
	m.port = connectPort(t, m.path("vnc"))
	m.release = linux.ParseKernel(m.root(t, "uname -r"))
	t.Log("Linux", m.release)
	expect(t, "whether it is 7.0 or later", m.release.AtLeast(7, 0), m.kernel == newest)
	return m
}

func (m *machine) findImage(t *testing.T) {
	t.Helper()
	build := exec.Command("./image.sh")
	if m.desktops {
		build.Args = append(build.Args, "desktops")
	}
	build.Stderr = os.Stderr
	folder, err := build.Output()
	if err != nil {
		t.Fatalf("building the guest: %v", err)
	}
	m.image = strings.TrimSpace(string(folder))
}

// accelerator is software emulation unless KVM is asked for: on some virtual hosts /dev/kvm opens, and guests then hang.
func accelerator() string {
	if os.Getenv("DISPLAYD_VM_KVM") == "1" {
		return "kvm"
	}
	return "tcg"
}

func (m *machine) path(name string) string { return filepath.Join(m.folder, name) }

func (m *machine) qemuArguments() []string {
	kernelOptions := []string{
		"root=/dev/vda rw console=ttyS0 quiet panic=-1 bus=" + m.bus, m.parameters,
		// A host that is busy must not look like broken hardware or a hung unit.
		"no_timer_check nowatchdog systemd.default_timeout_start_sec=300",
		// Emulation is slow enough without these.
		"mitigations=off cryptomgr.notests init_on_alloc=0 audit=0 vt.global_cursor_default=0 systemd.mask=ldconfig.service",
		// The order of the drivers gives the connectors their names, so boot loads Bochs last.
		"modules_load=virtio_gpu",
	}
	if !m.bochsFirst {
		kernelOptions = append(kernelOptions, "modprobe.blacklist=bochs")
	}
	return []string{
		"-accel", accelerator(), "-m", "1536", "-smp", "1",
		"-nodefaults", "-no-reboot", "-nic", "none", "-display", "none",
		"-serial", "file:" + m.path("console"),
		"-kernel", filepath.Join(m.image, string(m.kernel), "vmlinuz"),
		"-initrd", cmp.Or(m.initrd, filepath.Join(m.image, string(m.kernel), "initrd.img")),
		"-append", strings.Join(kernelOptions, " "),
		"-device", "virtio-gpu-pci,max_outputs=3,id=gpu,addr=4",
		"-device", "bochs-display,addr=5",
		"-vnc", "unix:" + m.path("vnc") + ",display=gpu,head=1",
		"-drive", "if=virtio,format=raw,snapshot=on,file=" + filepath.Join(m.image, "root.img"),
		"-virtfs", "local,mount_tag=checkout,security_model=none,readonly=on,multidevs=remap,path=" + checkout,
		"-virtfs", "local,mount_tag=programs,security_model=none,readonly=on,path=" + programs,
		"-device", "virtio-rng-pci",
		"-device", "virtio-serial-pci",
		"-chardev", "socket,id=agent,server=on,wait=off,path=" + m.path("agent"),
		"-device", "virtserialport,chardev=agent,name=org.qemu.guest_agent.0",
	}
}

// root runs a shell script in the guest and returns its output. A command that fails ends the test.
func (m *machine) root(t *testing.T, script string) string {
	t.Helper()
	output, err := m.agent.run(script)
	if err != nil {
		t.Fatal(err)
	}
	return output
}

// user is root for an ordinary user.
func (m *machine) user(t *testing.T, script string) string {
	t.Helper()
	return m.root(t, asUser(script))
}

func asUser(script string) string {
	return "cd /home/tester; HOME=$PWD exec setpriv --reuid=tester --regid=tester --clear-groups sh -ec " + quote(script)
}

func quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// eventually runs a script as root until it succeeds.
func (m *machine) eventually(t *testing.T, script string) {
	t.Helper()
	waitFor(t, func() error {
		_, err := m.agent.run(script)
		return err
	})
}

// waitFor tries until the condition holds, or ends the test with its last complaint.
func waitFor(t *testing.T, condition func() error) {
	t.Helper()
	if err := retry(condition); err != nil {
		t.Fatalf("after %v: %v", waitLimit, err)
	}
}

// retry asks ever less often, since each question takes time from the guest's one processor.
func retry(attempt func() error) error {
	for start := time.Now(); ; {
		err := attempt()
		waited := time.Since(start)
		if err == nil || waited > waitLimit {
			return err
		}
		time.Sleep(min(50*time.Millisecond+waited/4, 2*time.Second))
	}
}
