# The version stands in the source; VERSION=... on the command line overrides it.
VERSION  := $(shell sed -n 's/^var Version = "\(.*\)"/\1/p' internal/cli/root.go)
PREFIX   ?= /usr/local
ARCHES   ?= amd64 arm64
FUZZTIME ?= 30s
VM_TAGS  := vm

GO_FLAGS = -trimpath -ldflags '-s -w -X displayd/internal/cli.Version=$(VERSION)'
SOURCES  = go.mod docs/config.md $(shell find cmd internal packaging -type f ! -name '*_test.go' ! -path '*/testdata/*')
MAN_PAGE = dist/share/man/man1/displayd.1

.PHONY: build binary manuals reference run test test-clients test-packages test-vm test-desktops lint bench fuzz install uninstall package clean

build: binary manuals

binary:
	CGO_ENABLED=0 go build $(GO_FLAGS) -o bin/displayd ./cmd/displayd

manuals:
	rm -rf dist/share
	CGO_ENABLED=0 GOOS= GOARCH= go run $(GO_FLAGS) ./packaging/manuals dist/share

# Writes docs/reference from the code. Without the variable, the same tests fail on a stale page.
reference:
	WRITE_REFERENCE=1 go test -count=1 -run '^TestReferencePage' $(sort $(dir $(shell grep -rl --include='*_test.go' 'func TestReferencePage' ./internal)))

run: binary
	@scripts/deps.sh run
	bin/displayd demo --real

# Go's test cache cannot see the binary that the end-to-end tests build.
test:
	@scripts/deps.sh test
	go test -count=1 ./...

test-clients:
	@scripts/deps.sh test clients
	go test -tags codegen -count=1 -run TestGeneratedClients ./test/e2e

test-packages: build package
	@scripts/deps.sh package-check
	scripts/check-packages.sh $(VERSION)

test-desktops: VM_TAGS = vm,desktops
test-desktops: RUN = TestDesktops
test-vm test-desktops:
	@scripts/deps.sh vm
	$(MAKE) binary package ARCHES=amd64
	DISPLAYD_VERSION=$(VERSION) go test -tags $(VM_TAGS) -count=1 -parallel 2 -timeout 40m -run '$(RUN)' -v ./test/vm

lint:
	go vet ./...
	go vet -tags vm,desktops,codegen ./...
	scripts/tool.sh golangci-lint run ./...

bench: binary
	@scripts/deps.sh test
	go test -run '^$$' -bench . -benchmem -p 1 -timeout 30m ./...

fuzz:
	scripts/fuzz.sh $(FUZZTIME)

# Builds only what is out of date, so that "make && sudo make install" needs no Go for root.
install: bin/displayd $(MAN_PAGE)
	PREFIX='$(PREFIX)' DESTDIR='$(DESTDIR)' scripts/install.sh install

bin/displayd: $(SOURCES)
	$(MAKE) binary

$(MAN_PAGE): $(SOURCES)
	$(MAKE) manuals

uninstall:
	PREFIX='$(PREFIX)' DESTDIR='$(DESTDIR)' scripts/install.sh uninstall

package: manuals
	for arch in $(ARCHES); do \
		CGO_ENABLED=0 GOOS=linux GOARCH=$$arch go build $(GO_FLAGS) -o dist/$$arch/displayd ./cmd/displayd && \
		scripts/package.sh $(VERSION) $$arch || exit; \
	done

clean:
	rm -rf bin dist .cache
