package gpu

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/kernel/linux"
)

// Switch is a module parameter that turns something on or off. Its zero value is no switch.
type Switch struct {
	// Name is such as "amdgpu.dcfeaturemask".
	Name string
	// value is the whole value, or with isMask the bits to add to the present one, which is initial until it is set.
	value, initial uint64
	isMask         bool
}

// Exists tells whether the driver has the switch.
func (s Switch) Exists() bool { return s.Name != "" }

// present returns the parameter's value, and whether the kernel shows it.
func (s Switch) present(kernel linux.Kernel) (value uint64, shown bool) {
	text, _ := kernel.Parameter(s.Name)
	if flag := slices.Index([]string{"N", "Y"}, strings.ToUpper(text)); flag >= 0 { // as sysfs shows a bool
		return uint64(flag), true
	}
	value, err := strconv.ParseUint(strings.TrimSpace(text), 0, 32)
	if err != nil {
		return s.initial, false
	}
	return value, true
}

// state tells whether the switch is thrown, and whether the kernel shows that or only the default says so.
func (s Switch) state(kernel linux.Kernel) (thrown, shown bool) {
	value, shown := s.present(kernel)
	if s.isMask {
		value &= s.value
	}
	return value == s.value, shown
}

// IsSet tells whether the kernel shows the switch as thrown.
func (s Switch) IsSet(kernel linux.Kernel) bool {
	thrown, shown := s.state(kernel)
	return thrown && shown
}

// Parameter returns what throws the switch. Setting a mask replaces all of it, so that keeps the present bits.
func (s Switch) Parameter(kernel linux.Kernel) linux.Parameter {
	if !s.Exists() {
		return linux.Parameter{}
	}
	if !s.isMask {
		return linux.Parameter{Name: s.Name, Value: strconv.FormatUint(s.value, 10)}
	}
	value, _ := s.present(kernel)
	return linux.Parameter{Name: s.Name, Value: fmt.Sprintf("%#x", value|s.value)}
}

// parseSwitch reads "i915.enable_psr=0", or "amdgpu.dcfeaturemask=2|0x400" for a mask's default and the bits to add.
func parseSwitch(text string) (Switch, error) {
	name, valueText, _ := strings.Cut(text, "=")
	s := Switch{Name: name}
	var initialErr, valueErr error
	if initial, bits, isMask := strings.Cut(valueText, "|"); isMask {
		s.isMask, valueText = true, bits
		s.initial, initialErr = strconv.ParseUint(initial, 0, 32)
	}
	s.value, valueErr = strconv.ParseUint(valueText, 0, 32)
	return s, errors.Join(initialErr, valueErr)
}
