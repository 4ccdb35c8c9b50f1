package drm

import "strings"

// GNOMEName is the connector's name in GNOME (mutter's meta-kms-connector.c): "HDMI-1" for
// "HDMI-A-1". Xorg's modesetting driver uses it too, except on a dock or a second GPU.
func (k Key) GNOMEName() string {
	number := strings.TrimPrefix(k.Name, k.Type())
	switch k.Type() {
	case "HDMI-A":
		return "HDMI" + number
	case "Unknown":
		return "None" + number
	case "SPI": // mutter has no word for the newest types, and gives their number
		return "Unknown19" + number
	case "USB":
		return "Unknown20" + number
	default:
		return k.Name
	}
}
