package source

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"displayd/internal/kernel/sysfile"
)

// CheckRoot refuses a folder that would pass for a machine with no monitor or no GPU.
// Its error is a clause that follows the folder's name.
func (p Paths) CheckRoot() error {
	if !p.IsCapture && !holdsMachine(p.top) {
		return p.whyNoMachine()
	}
	for _, card := range p.Sysfs.Cards() {
		for _, link := range []string{card, card + "/device", card + "/device/driver"} {
			info, err := os.Lstat(p.Sysfs.Path(link))
			if err != nil || info.Mode()&fs.ModeSymlink != 0 {
				continue
			}
			// A capture has the devices under sys/devices, and only links beside the cards.
			followed := link == card+"/device/driver" || link == card+"/device" && p.IsCapture && p.sys.Has("devices")
			if !info.IsDir() || followed {
				return fmt.Errorf("has lost its symbolic links, such as sys/class/drm/%s, and with them its GPUs: "+
					"use the capture as it was written, or copy the folder with 'tar' or 'cp -a'", link)
			}
		}
	}
	return nil
}

func holdsMachine(top sysfile.Folder) bool {
	return slices.ContainsFunc([]string{"sys/class", "sys/bus", releaseFile}, top.Has)
}

func (p Paths) whyNoMachine() error {
	const cause = "holds no machine, as it has no sys/class/drm"
	if p.top.Has("class/drm") {
		return errors.New(cause + ": it looks like a copy of /sys, which --sysfs takes")
	}
	for _, name := range sortedNames(p.top) {
		if holdsMachine(p.top.In(name)) {
			return fmt.Errorf("%s: did you mean %s?", cause, filepath.Join(p.Root, name))
		}
	}
	return errors.New(cause)
}
