package render

import (
	"fmt"

	"displayd/internal/doctor"
)

// thingsToTry prints the guesses at a symptom, apart from the findings.
func (p doctorPage) thingsToTry(report *doctor.Report) {
	fmt.Fprintln(p.out)
	if len(report.ThingsToTry) > 0 {
		p.heading(fmt.Sprintf("Things to try for %q, likeliest first. These are guesses.", report.Symptom))
	} else {
		p.heading(fmt.Sprintf("Beyond that, no known cause of %q fits this machine.", report.Symptom))
	}
	for i, thing := range report.ThingsToTry {
		p.paragraph(fmt.Sprintf("try %d", i+1), bold, JoinGiven(": ", Either(len(report.Monitors) > 1, thing.Connector, ""), thing.Message))
		p.steps(thing, bold)
	}
	fmt.Fprintln(p.out, "\nIf nothing helps, try a newer kernel. For a bug report, attach the file from\n'displayd capture -o capture.tar.gz'.")
}
