package doctor

import "slices"

// menu has a maker's names for two settings of its televisions. They are from manuals, and vary by year.
type menu struct {
	// makers are PNP IDs.
	makers []string
	brand  string
	// fastInput lets an HDMI input take its full rate, and wholePicture turns overscan off.
	fastInput, wholePicture string
}

var menus = [...]menu{
	{[]string{"GSM", "LGE"}, "LG", "HDMI Ultra HD Deep Colour", "Just Scan"},
	{[]string{"SAM"}, "Samsung", "Input Signal Plus, or HDMI UHD Color", "Fit to Screen"},
	{[]string{"SNY"}, "Sony", "HDMI signal format: Enhanced format", "Display area: Full pixel"},
	{[]string{"HEC"}, "Hisense", "HDMI Format: Enhanced", ""},
	{[]string{"TCL"}, "TCL", "HDMI Mode: 2.0", ""},
	{[]string{"RKU"}, "Roku", "HDMI Mode: 2.0", ""},
	{[]string{"PHL"}, "Philips", "HDMI Ultra HD: Optimal", ""},
	{[]string{"MEI"}, "Panasonic", "HDMI Auto Setting: Mode 2", "16:9 Overscan: Off"},
}

// menu returns the zero menu for a maker that is not listed.
func (c *connection) menu() menu {
	for _, m := range menus {
		if c.Target.EDID != nil && slices.Contains(m.makers, c.Target.EDID.Capabilities.Manufacturer) {
			return m
		}
	}
	return menu{}
}

func (c *connection) fastInputStep() string {
	const step = "In its menu, switch this HDMI input to its fastest setting"
	if m := c.menu(); m.fastInput != "" {
		return step + ". " + m.brand + " televisions call it " + m.fastInput + "."
	}
	return step + ", often called Enhanced, Deep Colour or HDMI 2.0."
}

func (c *connection) wholePictureStep() string {
	const step = "In its menu, choose the setting that shows the whole picture"
	if m := c.menu(); m.wholePicture != "" {
		return step + ". " + m.brand + " televisions call it " + m.wholePicture + ". Naming the input PC often does it too."
	}
	return step + ", often called Just Scan, Fit to Screen, Full Pixel or 1:1. Naming the input PC often does it too."
}
