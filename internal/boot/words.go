package boot

import "strings"

// InWords says how to make edits for which there are no commands.
func (t Tool) InWords(edits ...Edit) string {
	var changes []string
	for _, edit := range edits {
		switch {
		case edit.From == "" || edit.From == edit.To:
			changes = append(changes, "add "+edit.To)
		case edit.To == "":
			changes = append(changes, "remove "+edit.From)
		default:
			changes = append(changes, "replace "+edit.From+" with "+edit.To)
		}
	}
	if t == NixOS {
		return "In boot.kernelParams of your NixOS configuration, " + strings.Join(changes, " and ") + ", then run 'sudo nixos-rebuild boot'."
	}
	return "Where your boot loader keeps the kernel's command line, " + strings.Join(changes, " and ") + "."
}

// Rescue says, in a clause, how to start once without a word of the command line.
func (t Tool) Rescue(word string) string {
	switch t {
	case GRUB, Grubby:
		return "hold Shift or tap Esc at power-on for GRUB's menu, press e, delete " + word + " from the linux line, and press Ctrl-X."
	case RPMOSTree:
		return "hold Shift or tap Esc at power-on for the boot menu, and choose the previous deployment. Then run 'sudo rpm-ostree rollback'."
	case NixOS:
		return "choose the previous generation in the boot menu."
	case SystemdBoot, Kernelstub:
		return "hold Space at power-on for systemd-boot's menu, press e, delete " + word + ", and press Enter."
	case RaspberryPi:
		return "put the card into another computer, and delete " + word + " from cmdline.txt on its first partition."
	default:
		return "delete " + word + " from the entry in the boot menu."
	}
}

// Caveat says what Commands may leave to do, or is "".
func (s System) Caveat() string {
	if s.Loader() == SystemdBoot && s.Initramfs() != Mkinitcpio {
		return "A unified kernel image has to be built again."
	}
	return ""
}
