package boot

import "fmt"

// piConfig returns the path of a Raspberry Pi's config.txt, or "".
func (s System) piConfig() string { return s.first("/boot/firmware/config.txt", "/boot/config.txt") }

// SetInFirmware returns the commands that add a line to a Raspberry Pi's config.txt and
// take it out again, or "". The [all] ends any section that is for one model only.
func (s System) SetInFirmware(line string) (command, undo string) {
	config := s.piConfig()
	if config == "" || !(Edit{To: line}).isPlain() {
		return "", ""
	}
	return fmt.Sprintf(`printf '\n[all]\n%s\n' | sudo tee -a %s`, line, config), fmt.Sprintf(`sudo sed -i '\|^%s$|d' %s`, sedLiteral(line), config)
}
