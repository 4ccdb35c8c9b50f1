package debugfs

import (
	"displayd/internal/gpu"
	"displayd/internal/kernel/linux"
)

// These are all the files that are ever opened. Each shows what the driver
// holds in memory, so reading it sends nothing down the cable and wakes no GPU.
const (
	stateFile = "state"

	amdLinkFile  = "link_settings"
	amdDSCFile   = "dp_dsc_fec_support"
	amdMSTFile   = "is_mst_connector"
	amdDepthFile = "amdgpu_current_bpc"

	intelMaxRateFile  = "i915_dp_max_link_rate"
	intelMaxLanesFile = "i915_dp_max_lane_count"
	intelRatesFile    = "i915_dp_force_link_rate"
	intelLanesFile    = "i915_dp_force_lane_count"
	intelDSCFile      = "i915_dsc_fec_support"
	intelDepthFile    = "i915_current_bpc"
)

// driverFiles are one driver's files, in the folder of a DisplayPort connector and of a CRTC.
type driverFiles struct{ connector, crtc []string }

// filesOf goes by the driver, since another's file of the same name might act when read.
func filesOf(driver string) driverFiles {
	switch gpu.TraitsOf(driver, linux.Kernel{}).LinkFiles {
	case gpu.AMDLinkFiles:
		return driverFiles{[]string{amdLinkFile, amdDSCFile, amdMSTFile}, []string{amdDepthFile}}
	case gpu.IntelLinkFiles:
		return driverFiles{[]string{intelMaxRateFile, intelMaxLanesFile, intelRatesFile, intelLanesFile, intelDSCFile}, []string{intelDepthFile}}
	default:
		return driverFiles{}
	}
}
