package probe

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"displayd/internal/gpu"
	"displayd/internal/kernel/debugfs"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
)

const configAdvice = "state the link that you know in /etc/displayd/displayd.toml, or pass --link to 'displayd check'"

func isDisplayPort(key drm.Key) bool { return key.Type() == "DP" || key.Type() == "eDP" }

// measureLink adds the DPCD and the driver's link files to the record, and fails if neither gives a limit.
func (p *Prober) measureLink(connector drm.Connector, record *Record) error {
	if !isDisplayPort(connector.Key) {
		return fmt.Errorf("%s %w, since only DisplayPort can be measured: %s", connector.Key, ErrNoAuxNode, configAdvice)
	}
	auxErr := p.readAux(connector, record)
	// With no receiver, as behind a passive adaptor, the driver's figures are those of an
	// earlier monitor. An MST port's are about the hub, which must be there.
	if errors.Is(auxErr, fs.ErrPermission) || errors.Is(auxErr, errNoReceiver) && !record.MSTPort {
		return auxErr
	}
	if p.Debugfs != "" {
		var err error
		record.Driver, err = debugfs.ReadLinks(filepath.Join(p.Debugfs, "dri", strings.TrimPrefix(connector.Card, "card"), connector.Name))
		record.note("the driver's link files", err)
	}
	if auxErr != nil && (record.driverLinks().Best().IsZero() || record.mayBeLeftOver(connector)) {
		record.Driver = nil
		return auxErr
	}
	record.note("DPCD", auxErr)
	return nil
}

// mayBeLeftOver tells whether, with no DPCD to ask, nothing shows that the driver's
// figures are about this monitor. Some drivers keep the last one's behind a passive adaptor.
func (r Record) mayBeLeftOver(connector drm.Connector) bool {
	return gpu.TraitsOf(connector.Driver, linux.Kernel{}).KeepsOldLink && !r.MSTPort && !connector.BuiltIn() &&
		r.driverLinks().Current.IsZero() && !debugfs.SpeaksDisplayPort(connector.EDID)
}

func (p *Prober) readAux(connector drm.Connector, record *Record) error {
	if connector.AuxNode == "" {
		return fmt.Errorf("%s %w (its driver makes none, or the kernel was built without "+
			"CONFIG_DRM_DISPLAY_DP_AUX_CHARDEV): %s", connector.Key, ErrNoAuxNode, configAdvice)
	}
	aux, err := p.openAux(connector)
	if err != nil {
		return err
	}
	defer func() { _ = aux.Close() }()
	embedded := connector.BuiltIn()
	receiver, err := readReceiver(aux, embedded)
	if err != nil {
		return fmt.Errorf("%s: %w", connector.Key, err)
	}
	record.Receiver = receiver
	if port := receiver.Downstream; port != nil && port.Kind == PortDualMode && debugfs.SpeaksDisplayPort(connector.EDID) {
		port.Converter = nil
	}
	record.Trained, err = readTrained(aux, embedded)
	record.note("the present link", err)
	if !embedded && !record.MSTPort { // only the source's own link has repeater registers
		record.Repeaters, err = readRepeaters(aux)
		record.note("the repeaters", err)
	}
	return nil
}

func (p *Prober) openAux(connector drm.Connector) (*os.File, error) {
	path := filepath.Join(p.Dev, connector.AuxNode)
	if p.Root != "" {
		image, err := openImage(p.Root, path)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%s %w under --root, where dev/%s would be an image of its DPCD", connector.Key, ErrNoAuxNode, connector.AuxNode)
		}
		return image, err
	}
	aux, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w: sysfs names this AUX node, so run the probe outside any container or sandbox", err)
	}
	return aux, explain(err)
}

// openImage opens a plain file inside root. It looks first, since to open a device is to touch it.
func openImage(root, path string) (*os.File, error) {
	folder, err := os.OpenRoot(root)
	if err != nil {
		return nil, err
	}
	defer func() { _ = folder.Close() }()
	name, err := filepath.Rel(root, path)
	if err != nil {
		return nil, err
	}
	info, err := folder.Stat(name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a plain file, and no device is opened under --root", path)
	}
	return folder.Open(name)
}
