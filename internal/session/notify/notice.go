package notify

import (
	"cmp"
	"slices"

	"displayd/internal/doctor"
	"displayd/internal/support/safetext"
	"displayd/internal/wire"
)

// topic is one kind of finding on one monitor, wherever that is plugged in. It is stored.
type topic struct {
	Code                doctor.Code `json:"code"`
	Identity            string      `json:"identity,omitempty"`
	IdentityTrustworthy bool        `json:"identity_trustworthy,omitempty"`
	Fingerprint         string      `json:"fingerprint,omitempty"`
	// Place stands in where there is no identity: a card's bus address, and after it any
	// connector's name. Unlike the card's number, it is the same at every boot.
	Place string `json:"place,omitempty"`
}

func (t topic) same(other topic) bool {
	return t.Code == other.Code && t.Place == other.Place && t.Identity == other.Identity && !wire.IsSwap(t.monitor(), other.monitor())
}

func (t topic) monitor() wire.Monitor {
	return wire.Monitor{Identity: t.Identity, IdentityTrustworthy: t.IdentityTrustworthy, Fingerprint: t.Fingerprint}
}

// topicOn is the topic of a finding about a connector. A flapping monitor may be away just now.
func topicOn(connector *wire.Report, code doctor.Code) topic {
	monitor := connector.PluggedMonitor()
	if !connector.HasMonitor && connector.LastSeen != nil {
		monitor = *connector.LastSeen
	}
	if monitor.Identity == "" {
		return topic{Code: code, Place: cardPlace(connector) + " " + connector.Name}
	}
	return topic{Code: code, Identity: monitor.Identity, IdentityTrustworthy: monitor.IdentityTrustworthy, Fingerprint: monitor.Fingerprint}
}

func cardPlace(connector *wire.Report) string { return cmp.Or(connector.BusAddress, connector.Card) }

// notice is a warning as the user is told of it. Its texts are plain.
type notice struct {
	topic
	summary, body string
}

// noticesOf returns a notice for each error and warning.
func noticesOf(findings []doctor.Finding, connectors []*wire.Report) (notices []notice) {
	for _, finding := range findings {
		if finding.Severity != doctor.Info {
			notices = append(notices, noticeOf(finding, connectors))
		}
	}
	return notices
}

func noticeOf(finding doctor.Finding, connectors []*wire.Report) notice {
	n := notice{topic{Code: finding.Code, Place: finding.Card}, "Display problem", finding.Message + " " + finding.Advice}
	i := slices.IndexFunc(connectors, func(c *wire.Report) bool { return c.Connector == finding.Connector || c.Card == finding.Card })
	switch {
	case i >= 0 && finding.Connector != "":
		connector := connectors[i]
		n.topic, n.summary = topicOn(connector, finding.Code), n.summary+" on "+connector.Name
		if connector.HasMonitor && n.Identity != "" {
			n.body = connector.PluggedName() + ": " + n.body
		}
	case i >= 0:
		n.Place = cardPlace(connectors[i])
	}
	n.body = safetext.Line(n.body) + "\nFor more, run: displayd doctor"
	return n
}

// hiddenByDarkness tells whether a topic's monitor is there but dark. Most findings then cannot
// be made, and a notice that was withdrawn behind a blank screen would never be seen.
func hiddenByDarkness(t topic, connectors []*wire.Report) bool {
	return slices.ContainsFunc(connectors, func(c *wire.Report) bool {
		state := c.DriverState
		state.Current = c.Current
		return c.HasMonitor && state.Dark() && t.same(topicOn(c, t.Code))
	})
}
