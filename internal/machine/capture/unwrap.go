package capture

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
)

// Browsers, forums and people pack a capture again on its way. This file takes those layers off.

// maxLayers is enough for a capture that was gzipped again, put into a .tar.gz, and zipped.
const maxLayers = 6

var (
	// ErrNotAnArchive refuses a file that starts like no gzip, tar or zip file.
	ErrNotAnArchive = errors.New("it is not a .tar.gz file, as 'displayd capture' writes")

	errTooLarge = fmt.Errorf("it is larger than %d MiB, packed or unpacked, which is the limit", MaxSize>>20)
	errTooMany  = fmt.Errorf("it has more than %d files and folders, which is the limit", MaxEntries)
	errTooDeep  = fmt.Errorf("it is packed more than %d times over, which is the limit", maxLayers)
)

// StartSize is how much of a file IsArchive needs.
const StartSize = 512

// IsArchive tells by a file's first bytes whether it may be a capture.
func IsArchive(start []byte) bool {
	return isGzip(start) || isZip(start) || isTar(start) || otherPacking(start) != ""
}

func isGzip(data []byte) bool { return bytes.HasPrefix(data, []byte("\x1f\x8b")) }
func isZip(data []byte) bool  { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

func isTar(data []byte) bool {
	const magicOffset = 257
	return bytes.HasPrefix(data[min(magicOffset, len(data)):], []byte("ustar"))
}

func otherPacking(data []byte) string {
	for _, format := range [][2]string{{"xz", "\xfd7zXZ"}, {"zstd", "\x28\xb5\x2f\xfd"}, {"bzip2", "BZh91AY"}, {"7-Zip", "7z\xbc\xaf"}, {"RAR", "Rar!\x1a"}} {
		if bytes.HasPrefix(data, []byte(format[1])) {
			return format[0]
		}
	}
	return ""
}

// unwrap returns the entries of the innermost archive, with the manifest's folder as their top.
func unwrap(file io.Reader) ([]entry, error) {
	buffered := bufio.NewReader(file)
	if start, _ := buffered.Peek(StartSize); !IsArchive(start) { // a short file shows in what follows
		return nil, ErrNotAnArchive
	}
	data, err := readAtMost(buffered, MaxSize)
	for range maxLayers {
		var entries []entry
		switch {
		case err != nil:
			return nil, damaged(err)
		case isGzip(data):
			data, err = gunzip(data)
			continue
		case isZip(data):
			entries, err = readZip(data)
		case isTar(data):
			entries, err = readTar(data)
		case otherPacking(data) != "":
			return nil, fmt.Errorf("it was packed again with %s: unpack it, and give the capture inside", otherPacking(data))
		default:
			return nil, ErrNotAnArchive
		}
		if err != nil {
			return nil, err
		}
		if entries, data, err = findCapture(entries); data == nil {
			return entries, err
		}
	}
	return nil, errTooDeep
}

func readAtMost(in io.Reader, limit int) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(in, int64(limit)+1))
	if len(data) > limit {
		return nil, errTooLarge
	}
	return data, err
}

// gunzip passes over padding after the last member, as gzip does.
func gunzip(data []byte) (unpacked []byte, err error) {
	for in := bytes.NewBuffer(data); isGzip(in.Bytes()); {
		member, err := gzip.NewReader(in)
		if err != nil {
			return nil, err
		}
		member.Multistream(false)
		part, err := readAtMost(member, MaxSize-len(unpacked))
		if err != nil {
			return nil, err
		}
		unpacked = append(unpacked, part...)
	}
	return unpacked, nil
}

// entryList gathers an archive's entries within the limits. It counts what
// they hold, since a sparse file or a zip's member takes less room in the archive.
type entryList struct {
	entries []entry
	size    int
}

func (l *entryList) add(header *tar.Header, content io.Reader) error {
	switch {
	case len(l.entries) == MaxEntries:
		return errTooMany
	case header.Size > int64(MaxSize-l.size):
		return errTooLarge
	}
	e, err := newEntry(header)
	if err != nil {
		return err
	}
	if e.data, err = readAtMost(content, MaxSize-l.size); err != nil {
		return damaged(err)
	}
	l.entries, l.size = append(l.entries, e), l.size+len(e.data)
	return nil
}

func readTar(data []byte) ([]entry, error) {
	// A plain tar that was cut between two files would otherwise pass for a whole one.
	const blockSize = 512
	rest := bytes.NewReader(data)
	archive := tar.NewReader(rest)
	var list entryList
	for {
		left := rest.Len()
		header, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF) && left < blockSize:
			return nil, damaged(io.ErrUnexpectedEOF)
		case errors.Is(err, io.EOF):
			return list.entries, nil
		case err != nil && !errors.Is(err, tar.ErrInsecurePath): // newEntry names such a path
			return nil, damaged(err)
		}
		if err := list.add(header, archive); err != nil {
			return nil, err
		}
	}
}

func readZip(data []byte) ([]entry, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged(err)
	}
	var list entryList
	for _, file := range archive.File {
		content, err := file.Open()
		if err != nil {
			return nil, damaged(err)
		}
		var link []byte
		if file.Mode()&fs.ModeSymlink != 0 {
			if link, err = io.ReadAll(io.LimitReader(content, maxPathLength+1)); err != nil {
				return nil, damaged(err)
			}
		}
		header, err := tar.FileInfoHeader(file.FileInfo(), string(link))
		if err != nil {
			return nil, damaged(err)
		}
		header.Name = file.Name
		if err := list.add(header, content); err != nil {
			return nil, err
		}
	}
	return list.entries, nil
}

// findCapture returns the entries beside and below the manifest or, with no manifest, the one archive inside.
func findCapture(entries []entry) (kept []entry, inner []byte, err error) {
	// macOS adds a "._" file for each one that it packs.
	entries = slices.DeleteFunc(entries, func(e entry) bool { return strings.HasPrefix(path.Base(e.path), "._") })
	var found []entry
	for _, e := range entries {
		if path.Base(e.path) == manifestPath {
			found = append(found, e)
		}
	}
	if len(found) == 0 {
		found = slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return !IsArchive(e.data) })
	}
	switch {
	case len(found) == 0 || found[0].path == manifestPath:
		return entries, nil, nil
	case len(found) > 1:
		return nil, nil, fmt.Errorf("it holds more than one capture, %.80q and %.80q: unpack it, and give one", found[0].path, found[1].path)
	case path.Base(found[0].path) != manifestPath:
		return nil, found[0].data, nil
	}
	for _, e := range entries {
		if rest, isBelow := strings.CutPrefix(e.path, path.Dir(found[0].path)+"/"); isBelow {
			e.path = rest
			kept = append(kept, e)
		}
	}
	return kept, nil, nil
}
