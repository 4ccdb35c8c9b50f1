package e2e

import (
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/godbus/dbus/v5"
	"github.com/godbus/dbus/v5/introspect"
	"github.com/google/go-cmp/cmp"

	"displayd/internal/demo"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
)

const (
	propertiesIface = "org.freedesktop.DBus.Properties"
	interfaceXML    = "../../internal/dbusapi/org.displayd.Display1.xml"
)

func servedTestbed(tb testing.TB) *testbed {
	bed := sampleTestbed(tb)
	bed.serve()
	return bed
}

// sampleTestbed has the three sample monitors and an empty port.
func sampleTestbed(tb testing.TB) *testbed {
	bed := newTestbed(tb)
	bed.addCard("card0")
	bed.set("card0-eDP-1", bed.sample(demo.LaptopPanel))
	bed.set("card0-DP-1", bed.monitor("Alpha"))
	bed.set("card0-DP-2", fakesys.Connector{})
	bed.set("card0-HDMI-A-1", bed.sample(demo.TV))
	return bed
}

func signatureOf(args []introspect.Arg, direction string) (signature string) {
	for _, arg := range args {
		if arg.Direction == direction {
			signature += arg.Type
		}
	}
	return signature
}

func documentedInterfaces(t *testing.T) []introspect.Interface {
	text, err := os.ReadFile(interfaceXML)
	var documented introspect.Node
	must(t, err, xml.Unmarshal(text, &documented))
	return documented.Interfaces
}

// This finds a forgotten annotation without the generators, which `make test-clients` runs.
func TestXMLIsAnnotatedForCodeGenerators(t *testing.T) {
	check := func(member, signature, qtSuffix string, annotations []introspect.Annotation) {
		want, needed := map[string]introspect.Annotation{
			"a{sv}":  {Name: "org.qtproject.QtDBus.QtTypeName" + qtSuffix, Value: "QVariantMap"},
			"aa{sv}": {Name: "org.qtproject.QtDBus.QtTypeName" + qtSuffix, Value: "QList<QVariantMap>"},
			"ay":     {Name: "org.gtk.GDBus.C.ForceGVariant", Value: "true"},
		}[signature]
		if needed && !slices.Contains(annotations, want) {
			t.Errorf("%s lacks the annotation %s = %s", member, want.Name, want.Value)
		}
	}
	checkArgs := func(member string, args []introspect.Arg, annotations []introspect.Annotation) {
		counts := map[string]int{}
		for _, arg := range args {
			direction := map[string]string{"in": "In", "out": "Out", "": "Out"}[arg.Direction]
			check(member, arg.Type, fmt.Sprint(".", direction, counts[direction]), annotations)
			counts[direction]++
		}
	}
	for _, iface := range documentedInterfaces(t) {
		for _, property := range iface.Properties {
			check(property.Name, property.Type, "", property.Annotations)
		}
		for _, method := range iface.Methods {
			checkArgs(method.Name, method.Args, method.Annotations)
		}
		for _, signal := range iface.Signals {
			checkArgs(signal.Name, signal.Args, signal.Annotations)
		}
	}
}

func TestServiceKeepsToItsXML(t *testing.T) {
	t.Parallel()
	bed := servedTestbed(t)
	objects := map[string][]string{managerIface: {managerPath}, connectorIface: {objectOf("card0-HDMI-A-1"), objectOf("card0-DP-2")}}
	signalTypes := map[string]string{}
	for _, iface := range documentedInterfaces(t) {
		for _, path := range objects[iface.Name] {
			object := bed.dial().Object(busName, dbus.ObjectPath(path))
			checkIntrospection(t, object, iface)
			checkProperties(t, object, iface)
		}
		checkMethods(bed, objects[iface.Name][0], iface)
		for _, signal := range iface.Signals {
			signalTypes[signal.Name] = signatureOf(signal.Args, "")
		}
	}

	monitor := bed.monitorBus()
	must(t, bed.sys.Write("card0-DP-1", "edid", string(bed.monitor("Beta").EDID)))
	bed.hotplug()
	sent := map[string]string{}
	for _, signal := range monitor.expect("PropertiesChanged card0_DP_1", "MonitorDisconnected card0_DP_1", "MonitorConnected card0_DP_1")[1:] {
		sent[signal.Member] = signal.Payload.Type
	}
	bed.plug("card0-DP-1", fakesys.Connector{Status: drm.Connected})
	monitor.await("DiagnosisChanged", 1)
	for _, signal := range monitor.allSignals() {
		if signal.Member == "Settled" || signal.Member == "DiagnosisChanged" {
			sent[signal.Member] = signal.Payload.Type
		}
	}
	if diff := cmp.Diff(signalTypes, sent); diff != "" {
		t.Error(diff)
	}
}

func checkIntrospection(t *testing.T, object dbus.BusObject, want introspect.Interface) {
	node, err := introspect.Call(object)
	must(t, err)
	if diff := cmp.Diff(want, node.Interfaces[len(node.Interfaces)-1]); diff != "" {
		t.Error(diff)
	}
}

func checkProperties(t *testing.T, object dbus.BusObject, iface introspect.Interface) {
	var values map[string]dbus.Variant
	must(t, object.Call(propertiesIface+".GetAll", 0, iface.Name).Store(&values))
	want, got := map[string]string{}, map[string]string{}
	for _, property := range iface.Properties {
		want[property.Name] = property.Type
	}
	for name, value := range values {
		got[name] = value.Signature().String()
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s: %s", object.Path(), diff)
	}
}

func checkMethods(bed *testbed, path string, iface introspect.Interface) {
	values := map[string][]string{"name": {"dp-1"}, "link": {"dp1.4"}, "streams": {"1", "DP-1=preferred"}, "options": {"0"}, "mode": {"preferred"}, "symptom": {"dark"}}
	for _, method := range iface.Methods {
		call := []string{"call", busName, path, iface.Name, method.Name, signatureOf(method.Args, "in")}
		for _, arg := range method.Args {
			call = append(call, values[arg.Name]...)
		}
		if got, _, _ := strings.Cut(bed.busctl(call...), " "); got != signatureOf(method.Args, "out") {
			bed.tb.Errorf("%s returned %q", method.Name, got)
		}
	}
}

func TestStandardTools(t *testing.T) {
	t.Parallel()
	bed := servedTestbed(t)
	mustContain(t, bed.busctl("tree", busName), objectOf("card0-eDP-1"), objectOf("card0-DP-2"))
	mustContain(t, bed.busctl("introspect", busName, objectOf("card0-DP-1")), ".CheckMode ", `"Alpha"`, "org.freedesktop.DBus.Peer")
	mustContain(t, bed.succeed("gdbus", "introspect", "--address", string(bed.address), "--dest", busName, "--object-path", "/", "-r"),
		"CheckMode(in  s mode,", "MonitorConnected(o connector,", "GetManagedObjects(out a{oa{sa{sv}}} objects)", "readonly s Model = 'Alpha'")
	mustContain(t, bed.busctl("call", busName, managerPath, managerIface, "FindConnector", "s", "hdmi-a-1"), objectOf("card0-HDMI-A-1"))

	verdict := func(options ...string) string {
		return bed.busctl(append([]string{"call", busName, objectOf("card0-HDMI-A-1"), connectorIface, "CheckMode", "sa{sv}", "3840x2160@120"}, options...)...)
	}
	mustContain(t, verdict("1", "bpc", "u", "10"), `"verdict" s "unknown"`, `"code" s "frl-unknown"`, `"need_bps" t `)
	mustContain(t, bed.busctl("call", busName, managerPath, managerIface, "Doctor", "s", ""), `"monitors" aa{sv}`, `"findings" aa{sv}`)
	mustContain(t, verdict("1", "link", "s", "tmds-600"), `"verdict" s "exceeds"`, `"encoding" s "ycbcr420"`)
	mustContain(t, verdict("2", "link", "s", "HDMI2.0", "encoding", "s", "YCbCr420"), `"verdict" s "fits"`)

	must(t, bed.sys.Write("card0-DP-1", "dpms", "Off\n"))
	bed.expectProperty("card0-DP-1", "Dpms", `s "Off"`)
}

func TestErrors(t *testing.T) {
	t.Parallel()
	conn := servedTestbed(t).dial()
	type options = map[string]any
	port, checkMode := objectOf("card0-DP-1"), connectorIface+".CheckMode"
	var deep any = "x"
	for range 25 {
		deep = dbus.MakeVariant(deep)
	}
	for _, c := range []struct {
		path, method  string
		args          []any
		name, message string
	}{
		{objectOf("card0-DP-9"), checkMode, []any{"preferred", options{}}, "UnknownObject", "card0_DP_9"},
		{"/nowhere", propertiesIface + ".GetAll", []any{""}, "UnknownObject", "/nowhere"},
		{port, managerIface + ".Rescan", nil, "UnknownInterface", managerIface},
		{port, connectorIface + ".SetMode", nil, "UnknownMethod", "SetMode"},
		{port, propertiesIface + ".Get", []any{connectorIface, "Colour"}, "UnknownProperty", "Colour"},
		{port, propertiesIface + ".GetAll", []any{"a.b"}, "UnknownInterface", "a.b"},
		{port, propertiesIface + ".Set", []any{connectorIface, "Model", dbus.MakeVariant("x")}, "PropertyReadOnly", "Model"},
		{port, checkMode, []any{"preferred"}, "InvalidArgs", "sa{sv}"},
		{port, checkMode, []any{"huge\x1b[2J", options{}}, "InvalidArgs", `huge\x1b[2J`},
		{port, checkMode, []any{"dt:/etc/passwd", options{}}, "InvalidArgs", "command line"},
		{port, checkMode, []any{"preferred", options{"depth": uint32(8)}}, "InvalidArgs", `unknown option "depth"`},
		{port, checkMode, []any{"preferred", options{"bpc": "8"}}, "InvalidArgs", "bpc: got string"},
		{port, checkMode, []any{"preferred", options{"bpc": uint32(9)}}, "InvalidArgs", "9"},
		{port, checkMode, []any{"preferred", options{"bpc": uint32(0)}}, "InvalidArgs", "0"},
		{port, checkMode, []any{"preferred", options{"link": "dp9"}}, "InvalidArgs", "dp9"},
		{port, checkMode, []any{"preferred", options{"link": uint32(4)}}, "InvalidArgs", "link: got uint32"},
		{port, checkMode, []any{"preferred", options{"encoding": "cmyk"}}, "InvalidArgs", "cmyk"},
		{port, checkMode, []any{"preferred", options{"dsc": deep}}, "InvalidArgs", "dsc"},
		{managerPath, managerIface + ".FindConnector", []any{"VGA-1"}, "InvalidArgs", "card0-DP-1, card0-DP-2"},
		{managerPath, managerIface + ".CheckShared", []any{"hdmi2.0", []string{"vic:16"}, options{}}, "InvalidArgs", "DisplayPort"},

		{port, checkMode, []any{strings.Repeat("9", 8<<20), options{}}, "LimitsExceeded", "the limit is 32768"},
		{"/" + strings.Repeat("a", 1<<20), checkMode, nil, "LimitsExceeded", "the limit is 32768"},
		{port, checkMode, []any{strings.Repeat("9", 20000), options{}}, "InvalidArgs", "at most 512 bytes"},
		{managerPath, managerIface + ".CheckShared", []any{"dp1.4", strings.Fields(strings.Repeat("vic:16 ", 500)), options{}}, "InvalidArgs", "500"},
	} {
		var got dbus.Error
		err := conn.Object(busName, dbus.ObjectPath(c.path)).Call(c.method, 0, c.args...).Err
		if !errors.As(err, &got) || got.Name != "org.freedesktop.DBus.Error."+c.name || !strings.Contains(got.Error(), c.message) || len(got.Error()) > 600 {
			t.Errorf("%s%.100s gave %s: %.700v\nwant %s with %q", c.method, fmt.Sprint(c.args), got.Name, err, c.name, c.message)
		}
	}
}

func TestCommandsAgreeWithAndWithoutTheDaemon(t *testing.T) {
	t.Parallel()
	bed := servedTestbed(t)
	for _, command := range []string{
		"list", "show eDP-1", "show HDMI-A-1", "show dp-2", "show VGA-1", "modes DP-1 --link dp1.4 --bpc 10", "modes DP-2",
		"check HDMI-A-1 3840x2160@120 --link hdmi2.0", "check DP-1 preferred", "check DP-1 preferred --link dp1.4 --dsc",
		"check-shared --link dp1.2 DP-1=3840x2160@60 2560x1440@144",
	} {
		for _, form := range []string{"", " --json"} {
			args := strings.Fields(command + form)
			asked, askedStatus := bed.run(bed.program, append(args, "--bus", string(bed.address))...)
			read, readStatus := bed.run(bed.program, append(args, "--sysfs", string(bed.sys), "--config", os.DevNull, "--run-dir", bed.runDir())...)
			if diff := cmp.Diff(read, asked); diff != "" || askedStatus != readStatus || asked == "" {
				t.Errorf("%s: status %d against %d\n%s", args, askedStatus, readStatus, diff)
			}
		}
	}
}

func TestHostileEDIDsStayText(t *testing.T) {
	t.Parallel()
	bed := newTestbed(t)
	bed.set("card0-DP-1", bed.monitor("A\x1b[2J\x9b\xff\x07\x00B"))
	bed.set("card0-DP-2", fakesys.Connector{EDID: []byte("\xff\x00 no EDID at all"), Modes: []string{"\x1b[1m\xff"}})
	bed.set("card0-DP-3", fakesys.Connector{EDID: bed.monitor("Cut").EDID[:200]})
	bed.serve()
	bed.busctl("call", busName, managerPath, "org.freedesktop.DBus.ObjectManager", "GetManagedObjects")
	bed.expectProperty("card0-DP-3", "Model", `s "Cut"`)
	mustContain(t, bed.client("show", "DP-2"), "the EDID cannot be read")
	for _, output := range []string{bed.client("list"), bed.client("show", "DP-1"), bed.client("modes", "DP-2"), bed.client("list", "--json"), bed.daemon.output()} {
		if strings.ContainsAny(output, "\x00\x07\x1b\u009b\ufffd") {
			t.Errorf("control characters in %q", output)
		}
	}
}
