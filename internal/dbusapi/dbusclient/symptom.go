package dbusclient

import (
	"displayd/internal/dbusapi/protocol"
	"displayd/internal/doctor"
)

// DoctorSymptom is Doctor, with the things to try for a symptom.
func (c *Client) DoctorSymptom(connector string, symptom doctor.Symptom) (doctor.Report, error) {
	if symptom == "" { // which a daemon from before symptoms can answer too
		return c.Doctor(connector)
	}
	return result[doctor.Report](c.call(protocol.ManagerPath, protocol.ManagerInterface+".DoctorSymptom", connector, string(symptom)))
}
