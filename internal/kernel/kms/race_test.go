//go:build vm

package kms

import (
	"errors"
	"flag"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"displayd/internal/kernel/drm"
)

var (
	raceCard   = flag.String("card", "", "a guest's card that has no master, for TestRace to fight over")
	raceRounds = flag.Int("rounds", 200, "how often TestRace runs each race")
)

// raceWindow is the time within which both sides wake.
const raceWindow = time.Millisecond

// race has a reader and a stand-in for a compositor reach for a real card at nearly the same time.
type race struct {
	*testing.T
	openFramebuffer, openCard opener
	// changesHands starts each round with a master, which leaves just before the compositor comes.
	changesHands bool
}

type raceResult struct{ Reads, ReaderWasMaster, CompositorFailed int }

// TestRace is run by test/vm, in a guest.
func TestRace(t *testing.T) {
	if *raceCard == "" {
		t.Skip("it takes a card from its console, so it runs only with -card")
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4)) // so that only the kernel decides who runs
	openFramebuffer, openCard, err := reader{sysfs: drm.SysfsAt("/sys"), dev: "/dev", card: *raceCard, find: findNode}.findNodes()
	if err != nil {
		t.Fatal(err)
	}
	// With a client that stays, no round waits for the console to be restored.
	bystander, err := openCard()
	if err != nil {
		t.Fatal(err)
	}
	defer bystander.close()
	if err := bystander.ioctl(ioctlDropMaster, nil); err != nil {
		t.Fatalf("the card has a master: %v", err)
	}
	noGuard := func() (node, error) { return fakeFramebuffer{&fakeCard{framebufferAnswer: unix.EBUSY}}, nil }

	unguarded, guarded := race{t, noGuard, openCard, false}.run(), race{t, openFramebuffer, openCard, false}.run()
	t.Logf("a compositor starts, %d times: unguarded %+v, guarded %+v", *raceRounds, unguarded, guarded)
	if unguarded.ReaderWasMaster == 0 || guarded.Reads == 0 || guarded.Reads == *raceRounds {
		t.Error("one side always came first, so there was no race")
	}
	expect(t, guarded, raceResult{Reads: guarded.Reads})

	// The guard narrows this race and cannot close it, so it is only measured.
	unguarded, guarded = race{t, noGuard, openCard, true}.run(), race{t, openFramebuffer, openCard, true}.run()
	t.Logf("the master changes, %d times: unguarded %+v, guarded %+v", *raceRounds, unguarded, guarded)
}

func (r race) run() (result raceResult) {
	random := rand.New(rand.NewPCG(1, 0))
	delay := func() time.Duration { return time.Duration(random.Int64N(int64(raceWindow))) }
	for range *raceRounds {
		var leaving node
		if r.changesHands {
			leaving = r.open()
		}
		var reading sync.WaitGroup
		readerDelay := delay()
		reading.Go(func() {
			sleep(readerDelay)
			r.read(&result)
		})
		if r.changesHands {
			sleep(delay())
			leaving.close()
		}
		sleep(delay())
		compositor := r.open()
		if errors.Is(compositor.ioctl(ioctlAuthMagic, unsafe.Pointer(&auth{})), unix.EACCES) {
			result.CompositorFailed++
		}
		reading.Wait()
		compositor.close()
	}
	return result
}

func (r race) open() node {
	card, err := r.openCard()
	if err != nil {
		r.Fatal(err)
	}
	return card
}

func (r race) read(result *raceResult) {
	_, err := reader{card: *raceCard}.readNode(r.openFramebuffer, func() (node, error) {
		card, err := r.openCard()
		return watchedCard{card, result}, err
	})
	if err == nil {
		result.Reads++
	} else if !errors.Is(err, ErrNoMaster) {
		r.Error(err)
	}
}

// watchedCard counts the times that there was a mastership to drop.
type watchedCard struct {
	node
	result *raceResult
}

func (c watchedCard) ioctl(request request, argument unsafe.Pointer) error {
	err := c.node.ioctl(request, argument)
	if request == ioctlDropMaster && err == nil {
		c.result.ReaderWasMaster++
	}
	return err
}

// sleep is finer than time.Sleep, which rounds up to a millisecond.
func sleep(d time.Duration) { _ = unix.Nanosleep(new(unix.NsecToTimespec(d.Nanoseconds())), nil) }
