package explain

import (
	"strconv"

	"displayd/internal/check"
	"displayd/internal/edid"
	"displayd/internal/kernel/offer"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

// fixedRemarks are the ones that need no figures.
var fixedRemarks = [...]struct {
	code check.Code
	text string
}{
	{check.DSCAssumed, "The monitor does not offer DSC; it is assumed only because you asked."},
	{check.OtherInputsEDID, "The EDID is that of another kind of input. The monitor's HDMI or DVI input has its own, and may take less."},
	{check.NeedsDualLink, "Above 165 MHz both the port and the cable must be dual-link DVI."},
	{check.NeedsFRL, "This takes HDMI 2.1's FRL from the GPU too, which few Linux drivers have."},
	{check.NoHDMIBlock, "The EDID has no HDMI block, so most drivers treat the monitor as single-link DVI, which ends at 165 MHz."},
	{check.NoSCDC, "Rates above 340 MHz need scrambling, and the EDID does not offer it (no SCDC)."},
	{check.EDIDContradiction, "The monitor lists this mode, yet the limit in the same EDID is too low for it in any format. " +
		"One of the two is wrong, and drivers go by the limit."},
	{check.RGBBeyondEDIDLimit, "The monitor lists this mode for RGB too, yet the limit in the same EDID allows it only in 4:2:0, and drivers go by the limit."},
	{check.RateAndLanesDiffer, "The two ends of a DisplayPort link take the slower one's rate and the narrower one's lanes, which can be less than either has."},
	{check.LargerThanListed, "It is larger than any mode that the monitor lists, so the monitor is unlikely to show it."},
	{check.UnverifiedGPULimit, "This GPU is said not to send this, but that figure is not verified."},
	{check.GroupingAssumed, "It is assumed that these monitors hang from one dock. A probe finds out."},
	{check.NoCombination, "No combination of the modes and formats on offer fits this link."},
}

// remark words a reason that never decides a verdict, and is empty for any other.
func (s *subject) remark(r *check.Reason) string {
	for _, fixed := range fixedRemarks {
		if fixed.code == r.Code {
			return fixed.text
		}
	}
	switch r.Code {
	case check.OfferUnknown:
		return "It is not known whether the driver offers this mode: " + offerDoubt(r.OfferDoubt) + "."
	case check.DriverStateMissing:
		return "Some of the driver's own figures are missing: " + r.DriverGap.Reason() + "."
	case check.DepthCapped:
		return "The desktop now allows at most " + strconv.Itoa(int(r.BPC)) + ` bits a colour (the "max bpc" property), and the driver goes no deeper until that is raised.`
	case check.DepthLowered:
		return "The desktop allows that depth, yet the driver chose " + strconv.Itoa(int(r.BPC)) + " bits for this mode."
	case check.DSCRuledOut:
		return "DSC is no way out: " + s.partName(r.Part) + " does not offer it."
	case check.DSCTooSlow:
		return "DSC does not help: no setting that the receiver takes fits " + LinkName(r.Link) + "."
	case check.DSCWouldFit:
		return "With DSC it would fit at " + bits(r.DSCBPP) + " bits per pixel, but it is not known whether " + s.partName(r.Part) + " has DSC."
	case check.AdaptorInferred:
		if s.target.EDID.Capabilities.Input.Interface == edid.InterfaceAnalog {
			return "The EDID is that of a VGA input, so an adaptor is taken to be in the chain."
		}
		return "The EDID is that of an HDMI or DVI input, so an adaptor is taken to be in the chain, and that input's limits apply."
	case check.RangeLimitsDoubtful:
		return "This range limit may be wrong: the monitor lists " + r.Mode + ", which breaks it too."
	case check.LinkRateDiffers:
		return "The mode's data rate is " + link.DataRate(s.timing, s.format).String() + ". It takes " + r.Need.String() +
			" of this link, because " + s.whyRatesDiffer(r.Link) + "."
	case check.LimitOverruled:
		return "The driver offers or shows more than " + s.partName(r.Part) + " was taken to allow, so the limit of " + LinkName(r.Link) + " is set aside."
	case check.LeanerFormat:
		return "The richest format that nothing refuses for this mode is " + r.Format().String() + "."
	case check.Nearest:
		if r.Origin == link.FromDriver {
			return "The nearest mode that can be selected is " + r.Mode + ", but it is not known whether it runs in " + r.Format().String() + "."
		}
		return "The nearest that the monitor takes is " + r.Mode + " in " + r.Format().String() + ", but it is not known whether the link carries that."
	default:
		return ""
	}
}

func (s *subject) whyRatesDiffer(l link.Link) string {
	switch {
	case l.Kind() == link.FRL:
		return "FRL compresses the blanking and adds packets of its own"
	case l.Kind() == link.DisplayPort:
		return "the adaptor does the subsampling"
	case s.format.Encoding == pixel.YCbCr422:
		return "HDMI sends 4:2:2 in 24 bits at any depth"
	default:
		return "TMDS sends whole characters"
	}
}

func offerDoubt(cause offer.Cause) string {
	switch cause {
	case offer.OwnList:
		return "the driver makes its own list, and sysfs shows only the sizes in it"
	case offer.ReplacedEDID:
		return "the config replaces the EDID, and the kernel does not see that one"
	case offer.ConsoleCut:
		return "until a compositor asks, the kernel's list may be cut to the size of the console"
	case offer.ScaledSize:
		return "the driver adds this size by itself, and scales it"
	case offer.AmbiguousCount:
		return "it has dropped some modes of this size, and sysfs does not show which"
	case offer.PartialList:
		return "the dump shows only part of its list"
	case offer.NoEDID:
		return "there is no EDID to hold its list against"
	default:
		return "its list is not what Linux is known to make of this EDID"
	}
}
