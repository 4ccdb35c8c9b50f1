# The version stands in the source; VERSION=... on the command line overrides it.
VERSION  := $(shell sed -n 's/^var Version = "\(.*\)"/\1/p' internal/cli/root.go)
FUZZTIME ?= 30s

GO_BUILD = CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X displayd/internal/cli.Version=$(VERSION)'

.PHONY: build run test lint bench fuzz clean

build:
	$(GO_BUILD) -o bin/displayd ./cmd/displayd

run: build
	@scripts/deps.sh run
	bin/displayd demo --real

# Go's test cache cannot see the binary that the end-to-end tests build.
test:
	@scripts/deps.sh test
	go test -count=1 ./...

lint:
	go vet ./...
	go vet -tags vm ./...
	scripts/tool.sh golangci-lint run ./...

bench: build
	@scripts/deps.sh test
	go test -run '^$$' -bench . -benchmem -p 1 ./...

fuzz:
	scripts/fuzz.sh $(FUZZTIME)

clean:
	rm -rf bin dist .cache
