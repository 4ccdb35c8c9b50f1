package hook

import (
	"io"
	"strconv"
	"testing"
)

func TestAFullQueueSkipsItsOldestRun(t *testing.T) {
	warnings := 0
	queue := NewQueue("true", io.Discard, io.Discard, func(error) { warnings++ })
	for i := range maxWaiting + 2 {
		queue.Add(Run{Input: []byte(strconv.Itoa(i))})
	}
	if first := string((<-queue.waiting).Input); first != "2" || len(queue.waiting) != maxWaiting-1 || warnings != 2 {
		t.Errorf("the first run is %s, with %d behind it and %d warnings", first, len(queue.waiting), warnings)
	}
}
