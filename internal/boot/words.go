package boot

// Where says how to change the kernel's parameters by hand.
func (t Tool) Where() string {
	switch t {
	case NixOS:
		return "The kernel's parameters are in boot.kernelParams of the NixOS configuration. Edit that, and run 'sudo nixos-rebuild boot'."
	case RaspberryPi:
		return "The kernel's parameters are on the one line of /boot/firmware/cmdline.txt. Edit that as root."
	case "", GRUB:
		return "Most systems keep the kernel's parameters in /etc/default/grub: edit that as root, and run 'sudo update-grub' or grub2-mkconfig. To try a change once, press e in the boot menu."
	default:
		return "Change the kernel's parameters with " + string(t) + "."
	}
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
