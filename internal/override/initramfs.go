package override

import (
	"fmt"

	"displayd/internal/boot"
)

// initramfsSteps puts a file into the initramfs, and takes it out again. What is
// added is named after the connector, so that a second override replaces the first.
func initramfsSteps(tool boot.Tool, connector, file string) (add Step, remove []string) {
	add = Step{Kind: StepInitramfs, Text: fmt.Sprintf("Put it into the initramfs (%s), where the graphics driver may start:", tool)}
	switch tool {
	case boot.InitramfsTools:
		const rebuild = "sudo update-initramfs -u -k all"
		hook := "/etc/initramfs-tools/hooks/edid-" + connector
		add.Commands = []string{
			fmt.Sprintf(`printf '%%s\n' '#!/bin/sh' '[ "$1" = prereqs ] || install -D -m 644 %s "$DESTDIR%[1]s"' | sudo tee %s`, file, hook),
			"sudo chmod 755 " + hook, rebuild,
		}
		return add, []string{"sudo rm " + hook, rebuild}
	case boot.Dracut:
		const rebuild = "sudo dracut --force --regenerate-all"
		config := "/etc/dracut.conf.d/edid-" + connector + ".conf"
		add.Commands = []string{fmt.Sprintf(`echo 'install_items+=" %s "' | sudo tee %s`, file, config), rebuild}
		return add, []string{"sudo rm " + config, rebuild}
	case boot.Mkinitcpio:
		// A preset that names its config file makes mkinitcpio ignore mkinitcpio.conf.d.
		const config = "/etc/mkinitcpio.conf"
		mark := "EDID for " + connector
		add.Commands = []string{boot.SetMarkedLine(config, "FILES+=("+file+")", mark), boot.RebuildMkinitcpio}
		return add, []string{boot.SetMarkedLine(config, "", mark), boot.RebuildMkinitcpio}
	case boot.RPMOSTree:
		add.Commands = []string{"sudo rpm-ostree initramfs-etc --force-sync --track=" + file}
		add.Remark = "Where the initramfs is built locally, rpm-ostree refuses this: name the file in dracut's install_items instead."
		return add, []string{"sudo rpm-ostree initramfs-etc --untrack=" + file}
	default:
		add.Text = "If the graphics driver starts in an initramfs, add " + file + " to it. No tool for that was found here."
		return add, nil
	}
}
