package edit

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
)

func ignoreAudio(c *edid.Capabilities) { c.Audio = nil }

// addAudio offers stereo PCM, which every sink with audio takes. Formats that are listed stay.
func (d *draft) addAudio() error {
	if !d.Capabilities.Input.Digital {
		return errAnalog
	}
	var has edid.Audio
	if d.Capabilities.Audio != nil {
		has = *d.Capabilities.Audio
	}
	hasPCM := slices.ContainsFunc(has.Formats, func(f cta.AudioFormat) bool { return f.Format == "lpcm" })
	if hasPCM && (has.Basic || len(d.ctaExtensions()) == 0) {
		d.note("The EDID offers audio already.")
		d.noteIfDVI("audio")
		return nil
	}
	err := d.change(ignoreAudio, func() (err error) {
		if !hasPCM {
			stereo := cta.AudioFormat{Format: "lpcm", MaxChannels: 2, RatesHz: cta.AudioRatesHz[:3], SampleBits: cta.AudioSampleBits}
			err = d.addAudioBlock(&cta.DataBlock{Kind: cta.KindAudio, Body: &cta.Audio{SADs: []cta.SAD{{AudioFormat: stereo}}}})
		}
		if err == nil && !hasPCM && edid.First[*cta.SpeakerAllocation](d.Structure) == nil {
			err = d.addAudioBlock(&cta.DataBlock{Kind: cta.KindSpeakers, Body: &cta.SpeakerAllocation{Speakers: cta.SpeakerNames[:1]}})
		}
		d.setBasicAudio(true)
		return err
	})
	if err != nil {
		return err
	}
	d.report(AudioAdded, "added stereo audio")
	d.noteIfDVI("audio")
	return nil
}

func (d *draft) dropAudio() error {
	return d.drop(AudioDropped, "audio", ignoreAudio, func() {
		d.deleteCTABlocks(ofKinds(cta.KindAudio, cta.KindSpeakers, cta.KindVendorAudio, cta.KindHDMIAudio, cta.KindRoom, cta.KindSpeakerLocation))
		d.setBasicAudio(false)
		for _, features := range edid.All[*displayid.InterfaceFeatures](d.Structure) {
			features.AudioRatesHz = nil
		}
	})
}

// setBasicAudio sets the flag in every CTA extension, since they must agree.
func (d *draft) setBasicAudio(on bool) {
	for _, x := range edid.All[*cta.Extension](d.Structure) {
		x.BasicAudio = on
	}
}
