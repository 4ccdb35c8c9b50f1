package edit

import (
	"errors"
	"fmt"

	"displayd/internal/edid"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/field"
	"displayd/internal/edid/modelist"
)

// identify sets the name and the serials.
func (d *draft) identify(request Request) error {
	was := d.Identity().ID
	if name := request.Name; name != nil {
		if err := d.setText("the name", descriptor.TagName, *name); err != nil {
			return err
		}
		d.report(Name, "set the name to %q", *name)
	}
	if serial := request.Serial; serial != nil {
		if err := d.setText("the serial", descriptor.TagSerial, *serial); errors.Is(err, errSlotsFull) {
			return fmt.Errorf("%w; --serial-number needs no descriptor", err)
		} else if err != nil {
			return err
		}
		d.report(Serial, "set the serial to %q", *serial)
	}
	if number := request.SerialNumber; number != nil {
		d.Base.SerialNumber = *number
		d.report(Serial, "set the serial number to %d", *number)
	}
	err := d.commit()
	if (request.Serial != nil || request.SerialNumber != nil) && d.Identity().ID == was {
		d.note("The monitor's identity is still %s, since %s.", was, d.whyIdentityStays(request))
	}
	return err
}

func (d *draft) whyIdentityStays(request Request) string {
	switch {
	case request.Serial != nil && edid.IsPlaceholderSerialString(*request.Serial):
		return "that serial looks like a placeholder; use four or more letters and digits, as in LEFT27"
	case request.Serial != nil:
		return "the serial is the same"
	case !edid.IsPlaceholderSerialString(d.Capabilities.SerialString):
		return "the serial string comes before the number; --serial sets that"
	case edid.IsPlaceholderSerialNumber(*request.SerialNumber):
		return "that number looks like a placeholder; use one such as 271828"
	default:
		return "it does not depend on this change"
	}
}

func (d *draft) setText(what string, tag descriptor.Tag, text string) error {
	var c field.Check
	added := descriptor.NewText(&c, what, tag, text)
	if c.Err() != nil {
		return c.Err()
	}
	before := d.EDID
	err := d.putText(added)
	if err == nil {
		err = d.verify(before, intent{preference: !d.namesPreferred(), ignore: func(c *edid.Capabilities) {
			if tag == descriptor.TagName {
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

func (d *draft) putText(text *descriptor.Descriptor) error {
	// Some monitors continue a long name in a second descriptor, which would now be a stray tail.
	inBase := false
	for _, old := range where(d.Descriptors(), func(x *descriptor.Descriptor) bool { return x.Tag == text.Tag }) {
		isBase := old.Block == 0
		if *old = *text; inBase && isBase {
			*old = *descriptor.Dummy()
		}
		inBase = inBase || isBase
	}
	if inBase {
		return nil
	}
	return d.putDescriptor(text)
}

func (d *draft) dropTexts() error {
	return d.drop(TextsDropped, "free text", func(c *edid.Capabilities) { c.Texts = nil }, func() {
		d.deleteDescriptors(func(x *descriptor.Descriptor) bool { return x.Tag == descriptor.TagText && !x.IsTiming() })
	})
}

// putDescriptor adds a display descriptor to the base block.
func (d *draft) putDescriptor(added *descriptor.Descriptor) error {
	last := len(d.Base.Descriptors)
	if d.freeSlot() >= 0 {
		return d.insertInBase(last, added)
	}
	// A detailed timing other than the first can live in an extension.
	first := d.Base.Descriptors[d.firstSlot()]
	movable := where(d.Entries(), func(e modelist.Entry) bool { return isDetailed(e) && e.Block == 0 && e.Offset > first.Offset })
	if len(movable) == 0 {
		return errSlotsFull
	}
	entry := movable[len(movable)-1]
	moved := d.descriptorOf(entry)
	moved.Timing().OwnSignal()
	d.deleteDescriptors(func(x *descriptor.Descriptor) bool { return x == moved })
	if err := d.insertInBase(last, added); err != nil || d.lists(entry.Timing) {
		return err
	}
	_, err := d.list(addition{Request: encode.Request{Timing: entry.Timing}, moved: moved})
	return err
}
