package capture

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

func zipOf(tb testing.TB, members ...member) []byte {
	tb.Helper()
	var archive bytes.Buffer
	out := zip.NewWriter(&archive)
	for _, m := range members {
		header := &zip.FileHeader{Name: m.name, Method: zip.Deflate}
		if m.kind == tar.TypeSymlink {
			header.SetMode(fs.ModeSymlink | 0o777)
		}
		content, err := out.CreateHeader(header)
		if err != nil {
			tb.Fatal(err)
		}
		_, _ = content.Write([]byte(m.text))
	}
	_ = out.Close()
	return archive.Bytes()
}

func holding(name string, data []byte) member { return member{name, tar.TypeReg, string(data)} }

func under(top string, members []member) (moved []member) {
	for _, m := range members {
		m.name = top + strings.TrimPrefix(m.name, "./")
		moved = append(moved, m)
	}
	return moved
}

func TestACaptureOpensHoweverItWasPackedAgain(t *testing.T) {
	plain := tarOf(t, repacked...)
	written := gzipped(plain)
	for name, archive := range map[string][]byte{
		"gunzipped":              plain,
		"gzipped twice":          gzipped(written),
		"padded with zeros":      slices.Concat(written, make([]byte, 4096)),
		"with a line end":        slices.Concat(written, []byte("\r\n")),
		"in two gzip members":    slices.Concat(gzipped(plain[:700]), gzipped(plain[700:])),
		"zipped":                 zipOf(t, holding("monitors.tar.gz", written)),
		"zipped by macOS":        zipOf(t, holding("m.tar.gz", written), holding("__MACOSX/._m.tar.gz", []byte("\x00\x05\x16\x07"))),
		"zipped beside a letter": zipOf(t, holding("report/README", []byte("Hello")), holding("report/m.tar.gz", written)),
		"unpacked and zipped":    zipOf(t, under("monitors/", repacked)...),
		"under a top folder":     gzipped(tarOf(t, under("home/me/monitors/", repacked)...)),
		"in another .tar.gz":     gzipped(tarOf(t, holding("m.tar.gz", written))),
	} {
		c, err := Read(bytes.NewReader(archive))
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		folder := t.TempDir()
		err = c.Unpack(folder)
		if vendor, _ := os.ReadFile(folder + "/sys/class/card/vendor"); err != nil || string(vendor) != "0x8086" {
			t.Errorf("%s: read %q: %v", name, vendor, err)
		}
	}
}

func TestTheLimitsHoldInEveryPacking(t *testing.T) {
	written := gzipped(tarOf(t, goodManifest))
	deep, connectors := written, []member{goodManifest}
	for range maxLayers {
		deep = gzipped(deep)
	}
	for i := range 257 {
		connectors = append(connectors, member{fmt.Sprintf("sys/class/drm/card0-DP-%d/status", i), tar.TypeReg, "connected"})
	}
	for want, archive := range map[string][]byte{
		"more than 6 times":        deep,
		"more than 256 connectors": gzipped(tarOf(t, connectors...)),
		"larger than 16 MiB":       zipOf(t, holding("m.tar.gz", make([]byte, MaxSize+1))),
		"more than one capture":    zipOf(t, holding("before.tar.gz", written), holding("after.tar.gz", written)),
		"packed again with xz":     []byte("\xfd7zXZ\x00\x00\x04"),
		"damaged":                  zipOf(t, holding("m.tar.gz", written))[:60],
		`path "../x" leaves`:       zipOf(t, goodManifest, holding("../x", nil)),
		// It stays inside the archive, but not inside the top folder, which is taken off.
		`link "up" leaves`: tarOf(t, under("top/", []member{goodManifest, {"up", tar.TypeSymlink, ".."}})...),
	} {
		if _, err := Read(bytes.NewReader(archive)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
