package e2e

import (
	"net"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/godbus/dbus/v5"

	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/video/timing"
)

// VIC 16 and VIC 4.
var (
	fullHD = timing.Timing{PixelClock: 148500, Width: 1920, HSyncStart: 2008, HSyncEnd: 2052, HTotal: 2200, Height: 1080, VSyncStart: 1084, VSyncEnd: 1089, VTotal: 1125}
	halfHD = timing.Timing{PixelClock: 74250, Width: 1280, HSyncStart: 1390, HSyncEnd: 1430, HTotal: 1650, Height: 720, VSyncStart: 725, VSyncEnd: 730, VTotal: 750}
)

// readerSocket does systemd's part: it starts the real reader for each connection.
type readerSocket struct {
	net.Listener
	accepted atomic.Int32
	// stuck is held to keep the reader from starting.
	stuck sync.Mutex
}

func (bed *testbed) machine() fakesys.Machine { return fakesys.Machine(bed.folder) }

func (bed *testbed) setMode(mode timing.Timing) {
	must(bed.tb, bed.machine().SetState("card0", fakesys.Output{Name: "DP-1", Mode: mode}, fakesys.Output{Name: "DP-2"}))
}

func (bed *testbed) setLink(lanes string) {
	must(bed.tb, bed.machine().SetDebugFile("card0", "DP-1/link_settings",
		"Current:  "+lanes+"  0xa  16  Verified:  "+lanes+"  0x14  16  Reported:  4  0x14  16  Preferred:  0  0x0  0\n"))
}

func litTestbed(tb testing.TB) *testbed {
	bed := newTestbed(tb)
	bed.addCard("card0")
	bed.set("card0-DP-1", bed.monitor("Alpha"))
	bed.set("card0-DP-2", fakesys.Connector{})
	bed.setMode(fullHD)
	bed.setLink("4")
	must(tb, bed.machine().SetDebugFile("card0", "crtc-0/amdgpu_current_bpc", "Current: 10\n"))
	return bed
}

func (bed *testbed) serveWithReader() *readerSocket {
	path := filepath.Join(bed.folder, "reader")
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: path})
	must(bed.tb, err)
	bed.tb.Cleanup(func() { _ = listener.Close() })
	socket := &readerSocket{Listener: listener}
	go func() {
		for conn, err := listener.AcceptUnix(); err == nil; conn, err = listener.AcceptUnix() {
			socket.accepted.Add(1)
			socket.stuck.Lock()
			reader := exec.Command(bed.program, "read-driver", "--root", bed.folder)
			reader.Stdout = conn
			_ = reader.Run() // a failure shows in the daemon's answer
			_ = conn.Close()
			socket.stuck.Unlock()
		}
	}()
	serve := bed.serveCommand()
	serve.Args = append(serve.Args, "--reader", path)
	bed.daemon = bed.start(serve)
	bed.daemon.await(" ready ")
	return socket
}

// inUse sums up what 'show --json' says of the driver's figures.
func inUse(tb testing.TB, shown string) string {
	report := parseJSON[struct {
		Current *struct {
			Mode struct{ Width int }
			BPC  int
		}
		State struct {
			Link string `json:"max_link"`
			Gap  string
		} `json:"driver_state"`
	}](tb, shown)
	summary := report.State.Link + report.State.Gap
	if report.Current != nil {
		summary += " " + strconv.Itoa(report.Current.Mode.Width) + " " + strconv.Itoa(report.Current.BPC)
	}
	return summary
}

func (bed *testbed) awaitInUse(want string) {
	bed.tb.Helper()
	eventually(bed.tb, "the driver's figures", want, func() string { return inUse(bed.tb, bed.client("show", "DP-1", "--json")) })
}

func TestModeInUseFollowsAModesetWithNoEvent(t *testing.T) {
	t.Parallel()
	bed := litTestbed(t)
	bed.serveWithReader()
	mustContain(t, bed.property("card0-DP-1", "Current"), `"width" i 1920`, `"bpc" i 10`, `"time" s "`)
	mustContain(t, bed.client("list"), "IN USE", "1920x1080")
	mustContain(t, bed.client("show", "DP-1"), "148.5 MHz, 10-bit", "up to dp-hbr2-x4, now dp-hbr-x4")
	bed.expectProperty("card0-DP-2", "Current", "a{sv} 0")

	bed.setMode(halfHD)
	bed.awaitInUse("dp-hbr2-x4 1280 10")
	bed.setMode(timing.Timing{})
	bed.awaitProperty("card0-DP-1", "Current", "a{sv} 0")
	mustContain(t, bed.property("card0-DP-1", "DriverState"), `"off" b true`)
	mustContain(t, bed.busctl("call", busName, managerPath, managerIface, "GetDriverFiles"), `"DP-1/link_settings"`, "Verified")
}

func TestCheckModeHasTheDriverAsked(t *testing.T) {
	t.Parallel()
	bed := litTestbed(t)
	bed.serveWithReader()
	awaitAnswer := func(part string, want bool) {
		t.Helper()
		eventually(t, part, want, func() bool {
			return strings.Contains(bed.busctl("call", busName, objectOf("card0-DP-1"), connectorIface, "CheckMode", "sa{sv}", "vic:16", "0"), part)
		})
	}
	awaitAnswer(`"in_use" b true`, true)
	awaitAnswer(`"verdict" s "fits"`, true)
	bed.setMode(halfHD)
	awaitAnswer(`"in_use" b true`, false)
}

func TestRootIsReadWithNoReader(t *testing.T) {
	t.Parallel()
	bed := litTestbed(t)
	direct := bed.succeed(bed.program, "show", "DP-1", "--json", "--root", bed.folder)
	if got := inUse(t, direct); got != "dp-hbr2-x4 1920 10" {
		t.Errorf("the figures are %q", got)
	}
	bed.start(exec.Command(bed.program, "serve", "--root", bed.folder, "--bus", string(bed.address))).await(" ready ")
	bed.awaitInUse("dp-hbr2-x4 1920 10")
}

func TestReaderIsAskedOnceAHotplugHasSettled(t *testing.T) {
	t.Parallel()
	bed := litTestbed(t)
	socket := bed.serveWithReader()
	bed.awaitInUse("dp-hbr2-x4 1920 10")
	socket.accepted.Store(0)
	for _, name := range []string{"Beta", "Gamma", "Delta"} {
		bed.set("card0-DP-1", bed.monitor(name))
		bed.hotplug()
		bed.awaitProperty("card0-DP-1", "Model", `s "`+name+`"`)
	}
	eventually(t, "the reader has been asked", true, func() bool { return socket.accepted.Load() > 0 })
}

func TestNewMonitorNeverGetsTheLastOnesLink(t *testing.T) {
	t.Parallel()
	bed := litTestbed(t)
	socket := bed.serveWithReader()
	bed.awaitInUse("dp-hbr2-x4 1920 10")

	socket.stuck.Lock()
	bed.set("card0-DP-1", bed.monitor("Beta"))
	bed.setLink("2")
	bed.hotplug()
	bed.awaitProperty("card0-DP-1", "Model", `s "Beta"`)
	if all := bed.busctl("call", busName, objectOf("card0-DP-1"), propertiesIface, "GetAll", "s", connectorIface); strings.Contains(all, "max_link") {
		t.Errorf("the new monitor has a link already:\n%s", all)
	}
	socket.stuck.Unlock()
	bed.awaitInUse("dp-hbr2-x2 1920 10")
}

func TestHungReaderStallsNoOtherCall(t *testing.T) {
	t.Parallel()
	bed := litTestbed(t)
	socket := bed.serveWithReader()
	bed.awaitInUse("dp-hbr2-x4 1920 10")
	time.Sleep(settleTime + time.Second) // until the readings at the start are over, and too old to do
	socket.accepted.Store(0)
	socket.stuck.Lock()
	object := bed.dial().Object(busName, dbus.ObjectPath(objectOf("card0-DP-1")))
	replies := make(chan *dbus.Call, 100)
	const asking = 20
	for range asking {
		object.Go(propertiesIface+".Get", 0, replies, connectorIface, "DriverState")
	}
	others := []*dbus.Call{
		object.Go(propertiesIface+".Get", 0, replies, connectorIface, "Model"),
		object.Go(propertiesIface+".GetAll", 0, replies, connectorIface),
		object.Go(connectorIface+".CheckMode", 0, replies, "preferred", map[string]dbus.Variant{}),
		object.Go(connectorIface+".CheckModes", 0, replies, map[string]dbus.Variant{}),
	}
	for i := range len(others) + asking {
		reply := <-replies
		must(t, reply.Err)
		if asked := len(reply.Args) == 2 && reply.Args[1] == "DriverState"; asked != (i >= len(others)) {
			t.Fatalf("reply %d is to %s %v", i, reply.Method, reply.Args)
		} else if asked {
			mustContain(t, reply.Body[0].(dbus.Variant).String(), "hung")
		}
	}
	if accepted := socket.accepted.Load(); accepted != 1 {
		t.Errorf("the reader was asked %d times", accepted)
	}
	mustContain(t, bed.client("list"), "Alpha", "did not answer in time")

	socket.stuck.Unlock()
	bed.awaitInUse("dp-hbr2-x4 1920 10")
}

func TestMissingReaderIsNamed(t *testing.T) {
	t.Parallel()
	bed := litTestbed(t)
	must(t, bed.serveWithReader().Close())
	bed.awaitInUse("no-reader")
	mustContain(t, bed.client("show", "DP-1"), "Alpha", "displayd-reader.socket is masked, stopped or not installed")
}
