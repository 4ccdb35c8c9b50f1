package config

import (
	"bytes"
	"encoding/hex"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/video/link"
)

// smallEDID is a bare base block, told apart by its product code.
func smallEDID(product byte) []byte {
	data := make([]byte, 128)
	copy(data, "\x00\xff\xff\xff\xff\xff\xff\x00\x04\x43")
	data[10], data[18], data[19] = product, 1, 4
	for _, b := range data[:127] {
		data[127] -= b
	}
	return data
}

func write(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// loadText loads a config that has monitor.bin and junk.bin beside it.
func loadText(t *testing.T, text string) (*Config, error) {
	folder := t.TempDir()
	write(t, folder+"/monitor.bin", string(smallEDID(1)))
	write(t, folder+"/junk.bin", strings.Repeat("\x01\x80", 64))
	return (Location{Path: write(t, folder+"/c.toml", text)}).Load()
}

func expect[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmp.Comparer(func(a, b link.Link) bool { return a == b })); diff != "" {
		t.Error(diff)
	}
}

func TestSample(t *testing.T) {
	sample, err := os.ReadFile("displayd.toml")
	if err != nil {
		t.Fatal(err)
	}
	target := Target{Connector: "DP-2", Card: "card1", BusAddress: "0000:03:00.0", Monitor: "DEL-U2720Q-8JH2M13"}
	shipped, err := loadText(t, string(sample))
	if err != nil || shipped.PollInterval() != 0 || len(shipped.limits)+len(shipped.replacements) != 0 {
		t.Fatalf("as shipped: %+v, %v", shipped, err)
	}
	examples := regexp.MustCompile(`(?m)^#(\S)`).ReplaceAllString(string(sample), "$1")
	for name, text := range map[string]string{
		"plain":     examples,
		"Windows":   "\ufeff" + strings.ReplaceAll(examples, "\n", "\r\n"),
		"UTF-16":    "\xff\xfe" + strings.Join(strings.Split(examples, ""), "\x00") + "\x00",
		"uppercase": strings.NewReplacer("TRUE", "true", "FALSE", "false", "MONITOR.BIN", "monitor.bin").Replace(strings.ToUpper(examples)),
	} {
		t.Run(name, func(t *testing.T) {
			config, err := loadText(t, text)
			if err != nil {
				t.Fatal(err)
			}
			expect(t, config.PollInterval(), 5*time.Second)
			expect(t, config.Limits(target), []link.Limit{
				{Part: link.GPU, Origin: link.Configured, Link: link.NewDP(link.HBR3, 4), DSC: link.Yes},
				{Part: link.GPU, Origin: link.Configured, Link: link.NewTMDS(600_000)},
				{Part: link.Port, Origin: link.Configured, Link: link.NewDP(link.HBR3, 2)},
				{Part: link.Monitor, Origin: link.Configured, Link: link.NewDP(link.HBR3, 4), DSC: link.No},
			})
			expect(t, config.Limits(Target{Connector: "DP-3"}), []link.Limit{
				{Part: link.Adaptor, Origin: link.Configured, Converter: &link.Converter{MaxClock: 165_000, Passive: true}},
			})
			replacement, _ := config.ReplacementEDID(Target{Connector: "HDMI-A-1"})
			expect(t, replacement.Data, smallEDID(1))
			_, replaced := config.ReplacementEDID(target)
			expect(t, replaced, false)
		})
	}
}

func TestMatching(t *testing.T) {
	target := Target{Connector: "DP-1", Card: "card1", BusAddress: "0000:03:00.0", Driver: "amdgpu", Monitor: "ABC-Wide 34-X1"}
	for s, want := range map[selector]bool{
		{}:                                  true,
		{Connector: "dp-1"}:                 true,
		{Connector: "card1-DP-1"}:           true,
		{Connector: "card0-DP-1"}:           false,
		{Connector: "DP-10"}:                false,
		{Connector: "DP-"}:                  false,
		{Connector: "DP-*"}:                 true,
		{Connector: "eDP-*"}:                false,
		{Card: "card1"}:                     true,
		{Card: "03:00.0"}:                   true,
		{Card: "card1", Driver: "i915"}:     false,
		{Driver: "AMDGPU", Monitor: "abc*"}: true,
		{Monitor: "*wide*x1"}:               true,
		{Monitor: "*x1*x1"}:                 false,
		{Monitor: "*narrow*"}:               false,
	} {
		if s.matches(target) != want {
			t.Errorf("%+v: want %t", s, want)
		}
	}
	expect(t, selector{Monitor: "*"}.matches(Target{Connector: "DP-1"}), false)
}

func TestFaultsNameTheirLine(t *testing.T) {
	const gpu, kvm = "[[limit]]\npart = 'gpu'\n", "[[edid]]\nconnector = 'DP-1'\n"
	for text, want := range map[string]string{
		"\npol_interval = '5s'":                     `c.toml:2: unknown key "pol_interval"`,
		"\npoll_interval = '1ms'":                   "c.toml:2: poll_interval",
		"\npoll_interval = '-5s'":                   "c.toml:2: poll_interval",
		"\npoll_interval = '5'":                     "c.toml:2: poll_interval",
		gpu + "link = 'dp1.4'\n" + gpu + "link='x'": `c.toml:6: unknown link "x"`,
		gpu + "link = ''":                           "c.toml:3: unknown link",
		gpu + "dsc = 'yes'":                         "c.toml:3: dsc must be true or false",
		gpu + "dsc = true\ndriver = ''":             "c.toml:4: driver is empty",
		gpu + "dsc = true\nconnector = 'DP1'":       `c.toml:4: connector "DP1" is not a name`,
		gpu + "link = 'tmds-165'\npassive = true":   "c.toml:4: passive needs",
		"\n" + gpu:                                 "c.toml:2: this [[limit]] sets neither",
		"\n[[limit]]\nlink = 'dp1.4'":              "c.toml:2: part must say",
		"[[limit]]\nlink = 'dp1.4'\npart = 'wire'": "c.toml:3: part must say",
		"[[edid]]\nfile = 'monitor.bin'":           "c.toml:1: this [[edid]] needs a connector",
		kvm:                                        "c.toml:1: this [[edid]] needs a file",
		kvm + "file = 'absent.bin'":                "c.toml:3: stat ",
		kvm + "file = 'junk.bin'":                  "c.toml:3: ",
		kvm + "file = '.'":                         "is not a regular file",
		strings.Repeat(kvm+"file = 'monitor.bin'\n", 65): "c.toml:193: there may be at most 64",
		strings.Repeat("#", maxFileSize+1):               "the limit is 64 KiB",
	} {
		if _, err := loadText(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %q", text, err, want)
		}
	}
}

func TestNoFileIsAnEmptyConfig(t *testing.T) {
	for _, path := range []string{t.TempDir() + "/absent/c.toml", os.DevNull} {
		if config, err := (Location{Path: path}).Load(); err != nil || config.Limits(Target{}) != nil {
			t.Errorf("%s: %+v, %v", path, config, err)
		}
	}
}

func TestPipeIsRefusedRatherThanAwaited(t *testing.T) {
	path := t.TempDir() + "/pipe"
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := (Location{Path: path}).Load(); err == nil {
		t.Error("a pipe was taken for a config")
	}
}

func TestWatcherFollowsTheFileAndItsEDIDs(t *testing.T) {
	folder := t.TempDir()
	watcher := (Location{Path: folder + "/etc/c.toml"}).Watch(func(err error) { t.Error(err) })
	defer func() { expect(t, watcher.Close(), nil) }()
	// await reloads on each signal until the config is as wanted.
	await := func(what string, wanted func(*Config, error) bool) {
		t.Helper()
		for {
			select {
			case <-watcher.Changed():
				if wanted(watcher.Load()) {
					return
				}
			case <-time.After(10 * time.Second):
				t.Fatalf("never saw %s", what)
			}
		}
	}
	replacedBy := func(product byte) func(*Config, error) bool {
		return func(config *Config, err error) bool {
			if err != nil {
				return false
			}
			replacement, _ := config.ReplacementEDID(Target{Connector: "DP-1"})
			return bytes.Equal(replacement.Data, smallEDID(product))
		}
	}
	write(t, folder+"/etc/c.toml", "[[edid]]\nconnector = 'DP-1'\nfile = '../edids/tv'")
	await("the missing EDID", func(_ *Config, err error) bool { return err != nil })
	write(t, folder+"/edids/tv", string(smallEDID(1)))
	await("the new EDID", replacedBy(1))
	write(t, folder+"/edids/tv", hex.EncodeToString(smallEDID(2)))
	await("the changed EDID, as text", replacedBy(2))
}
