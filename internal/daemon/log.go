package daemon

import (
	"fmt"
	"io"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"displayd/internal/inventory"
)

// NewLogger writes a line for each entry. For the journal, which keeps its own
// time, a line opens with its priority instead.
func NewLogger(out io.Writer, forJournal bool) *zap.Logger {
	format := zapcore.EncoderConfig{
		TimeKey: "time", LevelKey: "level", MessageKey: "message", ConsoleSeparator: " ",
		EncodeTime: zapcore.ISO8601TimeEncoder, EncodeLevel: zapcore.LowercaseLevelEncoder,
	}
	if forJournal {
		format.TimeKey, format.EncodeLevel = "", encodePriority
	}
	return zap.New(zapcore.NewCore(zapcore.NewConsoleEncoder(format), zapcore.Lock(zapcore.AddSync(out)), zapcore.InfoLevel))
}

// encodePriority writes the prefix of sd-daemon(3).
func encodePriority(level zapcore.Level, out zapcore.PrimitiveArrayEncoder) {
	const errorPriority, warningPriority, infoPriority = 3, 4, 6
	priority := infoPriority
	if level == zapcore.WarnLevel {
		priority = warningPriority
	} else if level > zapcore.WarnLevel {
		priority = errorPriority
	}
	out.AppendString(fmt.Sprintf("<%d>%s:", priority, level))
}

func (d *daemon) logStart(snapshot *inventory.Snapshot) {
	for _, connector := range snapshot.Connectors {
		if connector.HasMonitor {
			d.Log.Info(connector.Connector+" has "+connector.MonitorName(), zap.String("identity", connector.Identity), zap.Int("modes", len(connector.Modes)))
		}
	}
	d.Log.Info("ready", zap.String("version", d.Version), zap.Int("connectors", len(snapshot.Connectors)))
}

func (d *daemon) logChanges(changes []inventory.Change) {
	for _, change := range changes {
		if event, changed := change.Event(); changed {
			d.Log.Info(event.Connector+" "+event.Summary, zap.String("identity", event.Identity), zap.Int("modes", event.Modes))
		}
	}
}
