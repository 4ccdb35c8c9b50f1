package bus

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/godbus/dbus/v5"
)

// MaxCallSize is the largest incoming message, header included. The largest
// call that makes sense, a full dock of modelines, is a tenth of it.
const MaxCallSize = 32 << 10

// screen stands between the socket and godbus. It takes method calls out of the
// stream, and lets through only those other messages that godbus can decode.
type screen struct {
	service *Service
	in      *bufio.Reader
	handle  func(*Call)

	authenticated bool
	frame         []byte
	passed        []byte // what godbus has yet to read
}

func (s *screen) Write(data []byte) (int, error) {
	if string(data) == "BEGIN\r\n" {
		s.authenticated = true // before godbus starts its reader
	}
	return s.service.socket.Write(data)
}

func (s *screen) Close() error { return s.service.socket.Close() }

func (s *screen) Read(into []byte) (int, error) {
	if !s.authenticated {
		return s.in.Read(into)
	}
	for len(s.passed) == 0 {
		if err := s.next(); err != nil {
			return 0, err
		}
	}
	n := copy(into, s.passed)
	s.passed = s.passed[n:]
	return n, nil
}

// next reads one message and deals with it.
func (s *screen) next() error {
	start, err := s.in.Peek(fixedHeaderSize)
	if err != nil {
		return err
	}
	head := parseFixedHeader(start)
	if head.size() > MaxCallSize {
		return s.refuse(head, s.in, LimitsExceeded, fmt.Errorf("the call takes %d bytes, and the limit is %d", head.size(), MaxCallSize))
	}
	s.frame = append(s.frame[:0], make([]byte, head.size())...)
	if _, err := io.ReadFull(s.in, s.frame); err != nil {
		return err
	}
	message, err := decode(s.frame)
	switch {
	case err != nil:
		return s.refuse(head, bytes.NewReader(s.frame), InvalidArgs, fmt.Errorf("cannot decode the call: %w", err))
	case head.kind == dbus.TypeMethodCall:
		s.dispatch(head, message)
	default:
		s.passed = s.frame
	}
	return nil
}

func decode(frame []byte) (message *dbus.Message, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return dbus.DecodeMessage(bytes.NewReader(frame))
}

func (s *screen) dispatch(head fixedHeader, message *dbus.Message) {
	call := s.newCall(head)
	call.Args = message.Body
	call.Path, _ = message.Headers[dbus.FieldPath].Value().(dbus.ObjectPath)
	call.Interface, _ = message.Headers[dbus.FieldInterface].Value().(string)
	call.Member, _ = message.Headers[dbus.FieldMember].Value().(string)
	call.sender, _ = message.Headers[dbus.FieldSender].Value().(string)
	signature, _ := message.Headers[dbus.FieldSignature].Value().(dbus.Signature)
	call.Signature = signature.String()
	s.handle(call)
}

func (s *screen) newCall(head fixedHeader) *Call {
	return &Call{service: s.service, serial: head.serial, noReply: head.flags&dbus.FlagNoReplyExpected != 0}
}

// refuse skips a whole message without holding it, and tells its sender why.
func (s *screen) refuse(head fixedHeader, from io.Reader, name ErrorName, cause error) error {
	message := &io.LimitedReader{R: from, N: head.size()}
	call := s.newCall(head)
	call.sender = findSender(head, message)
	if head.kind == dbus.TypeMethodCall && call.sender != "" {
		call.Fail(name, "%v", cause)
	}
	_, err := io.Copy(io.Discard, message)
	return err
}

// findSender reads header fields up to the sender's name, which the bus puts
// last. It returns "" at a field that the specification does not have.
func findSender(head fixedHeader, message io.Reader) string {
	const maxNameLength = 255
	skip := int64(fixedHeaderSize)
	for position := skip; position < fixedHeaderSize+head.fieldsSize; {
		// A field opens with its code, a one-letter signature, and then a number or a length.
		var field [8]byte
		if _, err := io.CopyN(io.Discard, message, skip); err != nil {
			return ""
		}
		if _, err := io.ReadFull(message, field[:]); err != nil {
			return ""
		}
		length, size := int64(head.order.Uint32(field[4:])), int64(len(field))
		switch kind := string(field[1:3]); {
		case dbus.HeaderField(field[0]) == dbus.FieldSender && length <= maxNameLength:
			name := make([]byte, length)
			_, _ = io.ReadFull(message, name) // a broken stream fails the next read too
			return string(name)
		case kind == "\x01s" || kind == "\x01o":
			size += length + 1
		case kind == "\x01g":
			size = 4 + 1 + int64(field[4]) + 1
		case kind != "\x01u":
			return ""
		}
		position += roundUp8(size)
		skip = roundUp8(size) - int64(len(field))
	}
	return ""
}

const fixedHeaderSize = 16

type fixedHeader struct {
	order                binary.ByteOrder
	kind                 dbus.Type
	flags                dbus.Flags
	serial               uint32
	fieldsSize, bodySize int64
}

func parseFixedHeader(data []byte) fixedHeader {
	var order binary.ByteOrder = binary.LittleEndian
	if data[0] == 'B' {
		order = binary.BigEndian
	}
	return fixedHeader{
		order: order, kind: dbus.Type(data[1]), flags: dbus.Flags(data[2]),
		bodySize: int64(order.Uint32(data[4:])), serial: order.Uint32(data[8:]), fieldsSize: int64(order.Uint32(data[12:])),
	}
}

func (h fixedHeader) size() int64 { return fixedHeaderSize + roundUp8(h.fieldsSize) + h.bodySize }

func roundUp8(n int64) int64 { return (n + 7) &^ 7 }
