package capture

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

type member struct {
	name string
	kind byte
	// text is a file's content or a link's target.
	text string
}

var goodManifest = member{manifestPath, tar.TypeReg, `{"format": 1}`}

func tarOf(tb testing.TB, members ...member) []byte {
	tb.Helper()
	var archive bytes.Buffer
	out := tar.NewWriter(&archive)
	for _, m := range members {
		header, content := &tar.Header{Name: m.name, Typeflag: m.kind, Linkname: m.text}, ""
		if m.kind == tar.TypeReg {
			header.Linkname, header.Size, content = "", int64(len(m.text)), m.text
		}
		if err := out.WriteHeader(header); err != nil {
			tb.Fatal(err)
		}
		if _, err := out.Write([]byte(content)); err != nil {
			tb.Fatal(err)
		}
	}
	if err := out.Close(); err != nil {
		tb.Fatal(err)
	}
	return archive.Bytes()
}

func gzipped(data []byte) []byte {
	var packed bytes.Buffer
	out, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = out.Write(data)
	_ = out.Close()
	return packed.Bytes()
}

func TestRefusals(t *testing.T) {
	with := func(members ...member) []byte { return gzipped(tarOf(t, append(members, goodManifest)...)) }
	manifest := func(text string) []byte { return gzipped(tarOf(t, member{manifestPath, tar.TypeReg, text})) }
	var many, deep []member
	for i := range MaxEntries {
		many = append(many, member{fmt.Sprint(i), tar.TypeReg, ""})
	}
	for i := range 30 {
		deep = append(deep, member{fmt.Sprint(i, strings.Repeat("/a", 400)), tar.TypeReg, ""})
	}
	badSum := with()
	badSum[len(badSum)-6]++
	half := strings.Repeat("x", MaxSize/2)
	for name, test := range map[string]struct {
		archive []byte
		want    string
	}{
		"empty":               {nil, "not a .tar.gz"},
		"cut plain tar":       {tarOf(t, goodManifest)[:1024], "cut short"},
		"gzip of no tar":      {gzipped(bytes.Repeat([]byte("text "), 200)), "not a .tar.gz"},
		"wrong checksum":      {badSum, "damaged"},
		"no manifest":         {gzipped(tarOf(t, member{"sys/x", tar.TypeReg, ""})), "no format version"},
		"manifest of no JSON": {manifest("format = 1"), "damaged"},
		"no version":          {manifest("{}"), "no format version"},
		"newer format":        {manifest(`{"time": 5, "format": 2}`), "use a newer displayd"},
		"climbing path":       {with(member{"sys/../../x", tar.TypeReg, ""}), "leaves the capture"},
		"absolute path":       {with(member{"/x", tar.TypeReg, ""}), "leaves the capture"},
		"absolute link":       {with(member{"sys", tar.TypeSymlink, "/sys"}), "leaves the capture"},
		"climbing link":       {with(member{"sys/class", tar.TypeSymlink, "../../x"}), "leaves the capture"},
		"link through a link": {with(member{"a", tar.TypeSymlink, "."}, member{"b", tar.TypeSymlink, "a/.."}), "leaves the capture"},
		"link below a link":   {with(member{"a/b", tar.TypeSymlink, ".."}, member{"a", tar.TypeSymlink, "."}), "paths below it"},
		"file below a link":   {with(member{"a", tar.TypeSymlink, "."}, member{"a/b", tar.TypeReg, ""}), "paths below it"},
		"the same path twice": {with(goodManifest), "twice"},
		"a link for the top":  {with(member{".", tar.TypeSymlink, "a"}), "twice"},
		"hard link":           {with(member{"a", tar.TypeLink, "../x"}), "hard link"},
		"pipe":                {with(member{"a", tar.TypeFifo, ""}), "neither a file"},
		"device":              {with(member{"a", tar.TypeChar, ""}), "neither a file"},
		"long path":           {with(member{strings.Repeat("a/", 600) + "a", tar.TypeReg, ""}), "longer than 1024"},
		"many files":          {with(many...), "more than 10000"},
		"many folders":        {with(deep...), "more than 10000"},
		"large files":         {with(member{"a", tar.TypeReg, half}, member{"b", tar.TypeReg, half + "x"}), "larger than 16 MiB"},
		"large padding":       {gzipped(append(tarOf(t, goodManifest), make([]byte, MaxSize)...)), "larger than 16 MiB"},
		"endless empty parts": {append(with(), bytes.Repeat(gzipped(nil), MaxSize/20)...), "larger than 16 MiB"},
	} {
		if _, err := Read(bytes.NewReader(test.archive)); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %q", name, err, test.want)
		}
	}
}

func TestACaptureCutAnywhereIsRefused(t *testing.T) {
	whole := gzipped(tarOf(t, goodManifest, member{"sys/a", tar.TypeReg, "text"}))
	for size := range whole {
		if _, err := Read(bytes.NewReader(whole[:size])); err == nil {
			t.Fatalf("%d of %d bytes were taken", size, len(whole))
		}
	}
}

// As `tar -C DIR -czf FILE .` writes it, after someone has edited a capture.
var repacked = []member{
	{"./", tar.TypeDir, ""}, {"./sys/", tar.TypeDir, ""}, {"./sys/class/card", tar.TypeSymlink, "../devices/gpu"},
	{"./sys/devices/gpu/vendor", tar.TypeReg, "0x8086"}, {"./" + manifestPath, tar.TypeReg, `{"format": 1, "added_later": true}`},
}

func TestARepackedCaptureOpens(t *testing.T) {
	c, err := Read(bytes.NewReader(gzipped(tarOf(t, repacked...))))
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	err = c.Unpack(folder)
	if vendor, _ := os.ReadFile(folder + "/sys/class/card/vendor"); err != nil || string(vendor) != "0x8086" {
		t.Errorf("read %q: %v", vendor, err)
	}
}

// FuzzRead packs its input, since hardly a changed gzip stream would get past its checksum.
// It also builds an archive from a list, which gets past tar's.
func FuzzRead(f *testing.F) {
	f.Add(tarOf(f, repacked...), "a>.\nb>a/..\nc/d>../b\nc/e")
	f.Add(tarOf(f, goodManifest), "a/b/c>../..\nd>a/b/c\ne/f>../d")
	f.Add(zipOf(f, under("top/", repacked)...), "")
	f.Add(tarOf(f, holding("inner.tar", tarOf(f, repacked...))), "")
	f.Fuzz(func(t *testing.T, plain []byte, list string) {
		_, _ = Read(bytes.NewReader(plain))
		checkStaysInside(t, gzipped(plain))
		listed := Capture{Manifest: Manifest{Format: Format}}
		for line := range strings.SplitSeq(list, "\n") {
			name, target, _ := strings.Cut(line, ">")
			listed.entries = append(listed.entries, entry{path: name, link: target})
		}
		if archive, err := listed.Archive(); err == nil {
			checkStaysInside(t, archive)
		}
	})
}

func checkStaysInside(t *testing.T, archive []byte) {
	c, err := Read(bytes.NewReader(archive))
	if err != nil {
		return
	}
	outer, _ := filepath.EvalSymlinks(t.TempDir())
	folder := filepath.Join(outer, "root")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	_ = c.Unpack(folder) // a name can be too long for the file system
	err = filepath.WalkDir(outer, func(name string, _ fs.DirEntry, err error) error {
		if target, _ := filepath.EvalSymlinks(name); name != outer && target != "" && !strings.HasPrefix(target+"/", folder+"/") {
			return errors.New(name + " leads to " + target)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
