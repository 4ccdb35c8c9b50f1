package render

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/wire"
)

// Connector prints all that is known of one connector.
func Connector(out io.Writer, c *wire.Report) {
	facts := Table{}
	facts.Add("Connector", JoinGiven(", ", c.Connector, Either(c.BuiltIn, "built in", ""), Either(c.MST == drm.MSTYes, "on an MST dock or chain", "")))
	facts.Add("Status", statusText(c))
	addDriverFacts(&facts, c)
	facts.AddFact("GPU", JoinGiven(", ", c.GPU, c.Driver, c.BusAddress, c.PowerState))
	if c.Identity != "" {
		capabilities := c.Capabilities
		capabilities.Name = c.Model
		AddCapabilityFacts(&facts, &capabilities)
		facts.Add("Identity", DescribeIdentity(edid.Identity{ID: c.Identity, Trustworthy: c.IdentityTrustworthy, Fingerprint: c.Fingerprint}))
		facts.AddFact("In sway", c.MakeModelSerial)
	}
	facts.AddFact("Other tiles", strings.Join(c.TilePeers, ", "))
	if c.HasMonitor {
		facts.AddFact("Source", sourceText(c))
		facts.Add("Modes", modeCountText(c))
		facts.AddFact("Not offered", withheldText(c.Modes))
	} else if c.LastSeen != nil {
		facts.Add("Last seen", c.LastSeen.Label()+" ("+c.LastSeen.Identity+")")
	}
	if c.Reconnects > 0 {
		facts.Add("Reconnected", Counted(int(c.Reconnects), "time"))
	}
	for _, limit := range c.Limits {
		facts.Add("Limit", knownLimitText(limit))
	}
	if len(c.Findings) > 0 && c.DriverState.Gap != machine.EDIDNotInDump {
		facts.Add("Findings", fmt.Sprintf("%d; see 'displayd edid lint %s'", len(c.Findings), Either(c.EDIDFile == "", c.Connector, c.EDIDFile)))
	}
	facts.Print(out)
}

func modeCountText(c *wire.Report) string {
	offered, unknown := 0, 0
	for _, mode := range c.Modes {
		if mode.OffersMode == nil {
			unknown++
		} else if *mode.OffersMode {
			offered++
		}
	}
	if unknown == len(c.Modes) && len(c.KernelSizes) == 0 && c.DriverState.Gap.IsOfDump() {
		return fmt.Sprintf("%d listed; the dump does not show which the driver offers", len(c.Modes))
	}
	if unknown == len(c.Modes) {
		return fmt.Sprintf("%d listed; the driver offers %s", len(c.Modes), Counted(len(c.KernelSizes), "size"))
	}
	return fmt.Sprintf("%d listed; the driver offers %d of them", len(c.Modes), offered) + Either(unknown > 0, fmt.Sprintf(", and of %d it is not known", unknown), "")
}

// withheldText names the listed modes that the driver does not offer.
func withheldText(modes []wire.Mode) string {
	var names []string
	for _, mode := range modes {
		if mode.OffersMode == nil || *mode.OffersMode {
			continue
		}
		name := mode.Timing().String()
		if slices.ContainsFunc(modes, func(other wire.Mode) bool {
			return other.Timing().String() == name && other.PixelClock != mode.PixelClock
		}) {
			name += " (" + mode.PixelClock.String() + ")"
		}
		names = append(names, name)
	}
	return strings.Join(names, ", ")
}

func statusText(c *wire.Report) string {
	if !c.HasMonitor || c.DriverState.Gap.IsOfDump() && c.Current == nil && !c.DriverState.Off {
		return string(c.Status)
	}
	return JoinGiven(", ", string(c.Status), Either(c.Enabled, "enabled", "not enabled"), Either(c.Enabled && c.DPMS != "", "power "+strings.ToLower(c.DPMS), ""))
}

// sourceText is empty for the usual case, a sound EDID from the kernel.
func sourceText(c *wire.Report) string {
	switch {
	case c.EDIDError != "":
		return "the EDID cannot be read: " + c.EDIDError
	case c.Source == wire.FromConfig:
		return c.EDIDFile + ", a replacement EDID that the kernel does not see"
	case c.Source == wire.FromDeviceTree:
		return "the device tree"
	case c.DriverState.Gap == machine.EDIDNotInDump:
		return Either(len(c.EDID) == 0, "none: the dump leaves the EDID out", "the start of the EDID; the dump leaves out the rest")
	case c.Source == wire.FromKernel:
		return ""
	default:
		return "none: the kernel has no EDID for this monitor"
	}
}

func knownLimitText(limit link.Limit) string {
	var converter string
	if c := limit.Converter; c != nil {
		converter = JoinGiven(" ", Either(c.Passive, "passive", "converts"), Either(c.Output == "", "", "to "+string(c.Output)),
			Either(c.MaxClock == 0, "", "up to "+c.MaxClock.String()), c.FRL.String())
	}
	dsc := Either(limit.DSC == link.Unknown, "", Either(limit.DSC == link.Yes, "DSC", "no DSC"))
	return fmt.Sprintf("%s: %s (%s)", limit.Part, JoinGiven(", ", limit.Link.String(), dsc, converter), limit.Origin)
}
