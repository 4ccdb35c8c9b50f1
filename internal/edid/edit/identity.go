package edit

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/listed"
)

// identify sets the name and the serials.
func (d *draft) identify(request Request) error {
	if name := request.Name; name != nil {
		if err := d.setText("the name", edid.DescriptorName, *name); err != nil {
			return err
		}
		d.report(Name, "set the name to %q", *name)
	}
	if serial := request.Serial; serial != nil {
		if err := d.setText("the serial", edid.DescriptorSerial, *serial); err != nil {
			return err
		}
		d.report(Serial, "set the serial to %q", *serial)
	}
	if number := request.SerialNumber; number != nil {
		binary.LittleEndian.PutUint32(d.base()[edid.AtSerialNumber:], *number)
		d.report(Serial, "set the serial number to %d", *number)
	}
	return d.refresh()
}

func (d *draft) setText(what string, tag edid.DescriptorTag, text string) error {
	var c encode.Check
	descriptor := c.Text(what, tag, text)
	if c.Err() != nil {
		return c.Err()
	}
	before := d.EDID
	err := d.putText(tag, descriptor)
	if err == nil {
		err = d.verify(before, intent{blank: func(c *edid.Capabilities) {
			if tag == edid.DescriptorName {
				c.Name = ""
			} else {
				c.SerialString = ""
			}
		}})
	}
	if err != nil {
		return fmt.Errorf("cannot set %s: %w", what, err)
	}
	return nil
}

func (d *draft) putText(tag edid.DescriptorTag, descriptor encode.Descriptor) error {
	// Some monitors continue a long name in a second descriptor, which would now be a stray tail.
	inBase := false
	for _, old := range where(d.Descriptors(), func(x edid.Descriptor) bool { return x.Tag() == tag }) {
		if inBase && old.Block == 0 {
			*d.descriptorAt(old.Block, old.Offset) = encode.DisplayDescriptor(edid.DescriptorDummy)
		} else {
			*d.descriptorAt(old.Block, old.Offset) = descriptor
		}
		inBase = inBase || old.Block == 0
	}
	if inBase {
		return nil
	}
	if descriptors, hasRoom := d.usedDescriptors(); hasRoom {
		d.base().SetDescriptors(append(descriptors, descriptor))
		return nil
	}
	// A detailed timing other than the first can live in an extension.
	movable := where(d.Entries(), func(e listed.Entry) bool { return isDetailed(e) && e.Block == 0 && e.Offset > d.firstSlot() })
	if len(movable) == 0 {
		return errors.New("the base block's four descriptors are all in use, and none can move to an extension")
	}
	entry := slices.MaxFunc(movable, func(a, b listed.Entry) int { return a.Offset - b.Offset })
	evicted := d.portable(entry)
	if err := d.removeDetailed(entry.Place); err != nil {
		return err
	}
	descriptors, _ := d.usedDescriptors()
	d.base().SetDescriptors(append(descriptors, descriptor))
	if err := d.refresh(); err != nil || d.lists(entry.Timing) {
		return err
	}
	_, err := d.place(addition{Wish: encode.Wish{Timing: entry.Timing}, descriptor: &evicted})
	return err
}
