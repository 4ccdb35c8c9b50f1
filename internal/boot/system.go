// Package boot finds out how a machine starts, and spells the commands that
// change its kernel parameters. It only reads the machine, and runs nothing.
package boot

import (
	"io/fs"
	"slices"
	"strings"
)

// Tool is a program that builds the initramfs or keeps the kernel's parameters. It is "" if not known.
type Tool string

// The tools. RPMOSTree does both jobs.
const (
	InitramfsTools Tool = "initramfs-tools"
	Dracut         Tool = "dracut"
	Mkinitcpio     Tool = "mkinitcpio"
	RPMOSTree      Tool = "rpm-ostree"
	GRUB           Tool = "grub"
	Grubby         Tool = "grubby"
	SystemdBoot    Tool = "systemd-boot"
	Kernelstub     Tool = "kernelstub"
	RaspberryPi    Tool = "raspberry-pi"
	NixOS          Tool = "nixos"
)

// System is a machine's files, from its root. The zero System is a machine of which nothing is known.
type System struct{ Root fs.FS }

func (s System) has(path string) bool {
	if s.Root == nil {
		return false
	}
	// A link counts as it is: its target may be absolute, and so outside the root.
	_, err := fs.Lstat(s.Root, strings.TrimPrefix(path, "/"))
	return err == nil
}

// first returns the first of the paths that exists, or "".
func (s System) first(paths ...string) string {
	if i := slices.IndexFunc(paths, s.has); i >= 0 {
		return paths[i]
	}
	return ""
}

func (s System) hasProgram(name string) bool {
	return s.first("/usr/bin/"+name, "/usr/sbin/"+name, "/bin/"+name, "/sbin/"+name) != ""
}

// read returns a small file's text, or "".
func (s System) read(path string) string {
	const largest = 64 << 10
	if !s.has(path) {
		return ""
	}
	path = strings.TrimPrefix(path, "/")
	if info, err := fs.Stat(s.Root, path); err != nil || !info.Mode().IsRegular() || info.Size() > largest {
		return ""
	}
	data, _ := fs.ReadFile(s.Root, path)
	return string(data)
}

// Initramfs returns the tool that builds the initramfs.
func (s System) Initramfs() Tool {
	switch {
	case s.has("/run/ostree-booted") && s.hasProgram("rpm-ostree"):
		return RPMOSTree
	case s.hasProgram("mkinitcpio"):
		return Mkinitcpio
	case s.hasProgram("mkinitramfs") && s.hasProgram("update-initramfs"): // Ubuntu's dracut has the second too
		return InitramfsTools
	case s.hasProgram("dracut"):
		return Dracut
	}
	return ""
}

// Loader goes by what booted the machine where it can tell, since several may be installed.
func (s System) Loader() Tool {
	// The Boot Loader Interface's variable, in UTF-16.
	booted := strings.ReplaceAll(s.read("/sys/firmware/efi/efivars/LoaderInfo-4a67b082-0a4c-41cf-b6c7-440b29bb8c4f"), "\x00", "")
	switch {
	case s.has("/etc/NIXOS"): // it writes the boot loader's files anew from its own configuration
		return NixOS
	case s.Initramfs() == RPMOSTree:
		return RPMOSTree
	case s.hasProgram("kernelstub") && !strings.Contains(booted, "GRUB"):
		return Kernelstub
	case strings.Contains(booted, "systemd-boot"):
		return SystemdBoot
	case s.hasProgram("grubby"):
		return Grubby
	case s.piCmdline() != "" && !strings.Contains(s.read("/proc/cmdline"), "BOOT_IMAGE="): // which GRUB adds
		return RaspberryPi
	case s.has(grubDefaults) && s.GRUBUpdate() != "" && (booted == "" || strings.Contains(booted, "GRUB")):
		return GRUB
	case booted == "" && s.first("/boot/loader/loader.conf", "/efi/loader/loader.conf", "/boot/efi/loader/loader.conf") != "":
		return SystemdBoot
	}
	return ""
}

// piCmdline tries the newest place first, since Raspberry Pi OS leaves a notice in the oldest.
func (s System) piCmdline() string {
	return s.first("/boot/firmware/current/cmdline.txt", "/boot/firmware/cmdline.txt", "/boot/cmdline.txt")
}
