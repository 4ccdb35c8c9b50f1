package dbusapi

import (
	"github.com/godbus/dbus/v5"

	"displayd/internal/dbusapi/protocol"
	"displayd/internal/doctor"
)

// SignalSettled says that the monitors now published have kept still.
func (s *Service) SignalSettled() {
	occupied := []dbus.ObjectPath{}
	for _, connector := range s.snapshot().Connectors {
		if connector.HasMonitor {
			occupied = append(occupied, protocol.ConnectorPath(connector.Key()))
		}
	}
	s.conn.Emit(protocol.ManagerPath, protocol.ManagerInterface, protocol.SettledSignal, occupied)
}

// SetDiagnosis publishes the findings at the start, which are not signalled.
func (s *Service) SetDiagnosis(findings []doctor.Finding) {
	s.publishing.Lock()
	defer s.publishing.Unlock()
	s.diagnosis = findings
}

// SignalDiagnosis publishes findings that differ from the last.
func (s *Service) SignalDiagnosis(findings []doctor.Finding) {
	s.publishing.Lock()
	defer s.publishing.Unlock()
	s.diagnosis = findings
	s.conn.Emit(protocol.ManagerPath, protocol.ManagerInterface, protocol.DiagnosisSignal, findings)
}
