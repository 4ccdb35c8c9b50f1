package dbusapi

import (
	"displayd/internal/check"
	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/protocol"
	"displayd/internal/doctor"
	"displayd/internal/explain"
	"displayd/internal/video/link"
)

func findConnector(r request) {
	connector, err := r.Snapshot.Find(r.Args[0].(string))
	if err != nil {
		r.Fail(bus.InvalidArgs, "%v", err)
		return
	}
	r.Reply(protocol.ConnectorPath(connector.Key()))
}

func checkMode(r request) {
	answerCheck(r, func(options check.Options) (explain.Answer, error) {
		return r.Snapshot.CheckMode(r.connector, r.Args[0].(string), options)
	})
}

func checkModes(r request) {
	answerCheck(r, func(options check.Options) ([]check.ModeResult, error) {
		return r.connector.Chain.AllModes(options)
	})
}

func checkShared(r request) {
	answerCheck(r, func(options check.Options) (explain.SharedAnswer, error) {
		var shared link.Link
		if err := shared.UnmarshalText([]byte(r.Args[0].(string))); err != nil {
			return explain.SharedAnswer{}, err
		}
		return r.Snapshot.CheckShared(shared, r.Args[1].([]string), options)
	})
}

func examine(r request) { examineFor(r, "") }

func examineSymptom(r request) {
	symptom, err := doctor.ParseSymptom(r.Args[1].(string))
	if err != nil {
		r.Fail(bus.InvalidArgs, "%v", err)
		return
	}
	examineFor(r, symptom)
}

func examineFor(r request, symptom doctor.Symptom) {
	report, err := r.Snapshot.DoctorSymptom(r.Args[0].(string), symptom)
	if err != nil {
		r.Fail(bus.InvalidArgs, "%v", err)
		return
	}
	r.Reply(report)
}

// answerCheck serves a method whose last argument is the options.
func answerCheck[T any](r request, judge func(check.Options) (T, error)) {
	var result T
	options, err := protocol.ParseOptions(r.Args[len(r.Args)-1])
	if err == nil {
		result, err = judge(options)
	}
	if err != nil {
		r.Fail(bus.InvalidArgs, "%v", err)
		return
	}
	r.Reply(result)
}
