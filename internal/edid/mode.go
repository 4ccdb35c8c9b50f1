package edid

import "displayd/internal/edid/listed"

type (
	// Mode is a timing with what the EDID says about it.
	Mode = listed.Mode
	// ModeReport is a Mode as JSON and D-Bus show it.
	ModeReport = listed.Report
	// Sources is the set of ways in which an EDID names a timing.
	Sources = listed.Sources
	// YCbCr420 says whether a mode may, or must, be sent in YCbCr 4:2:0.
	YCbCr420 = listed.YCbCr420
)

// The values of YCbCr420.
const (
	No420   = listed.No420
	Also420 = listed.Also420
	Only420 = listed.Only420
)

// ModeReports returns the published form of a mode list, never nil.
func ModeReports(modes []Mode) []ModeReport {
	reports := make([]ModeReport, len(modes))
	for i, mode := range modes {
		reports[i] = mode.Report()
	}
	return reports
}
