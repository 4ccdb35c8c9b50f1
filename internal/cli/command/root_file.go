package command

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"syscall"

	"displayd/internal/machine/capture"
	"displayd/internal/machine/posted"
	"displayd/internal/support/textfile"
)

// readRootFile returns the capture or the dump that a file holds. Its errors name the file.
func readRootFile(path string) (saved *capture.Capture, dump *posted.Dump, err error) {
	data, err := readWithoutHanging(path)
	if text, isText := gunzipText(data); isText {
		data = text
	} else if err == nil && capture.IsArchive(data) {
		if saved, err = capture.Read(bytes.NewReader(data)); err != nil {
			err = fmt.Errorf("cannot open the capture %s: %w", path, err)
		}
		return saved, nil, err
	}
	if err == nil {
		dump, err = posted.Read(data)
	}
	if err != nil {
		err = fmt.Errorf("cannot use %s: %w", path, err)
	}
	return nil, dump, err
}

// gunzipText unpacks a file such as nvidia-bug-report.log.gz, and leaves a capture alone.
func gunzipText(data []byte) (text []byte, isText bool) {
	reader, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, false
	}
	start := make([]byte, capture.StartSize)
	if _, err := io.ReadFull(reader, start); err != nil || capture.IsArchive(start) {
		return nil, false
	}
	rest, _ := io.ReadAll(io.LimitReader(reader, posted.MaxSize)) // one that breaks off is a dump that is cut short
	return append(start, rest...), true
}

func readWithoutHanging(path string) ([]byte, error) {
	// Without O_NONBLOCK, a pipe that nobody writes to would hang.
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	defer func() { _ = file.Close() }()
	return textfile.ReadAll(file, posted.MaxSize)
}
