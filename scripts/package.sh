#!/bin/sh
# Packs dist/ARCH/displayd and the files that go with it as a .deb and an .rpm in dist/.
#
# usage: scripts/package.sh VERSION ARCH
set -eu
export VERSION="$1" ARCH="$2"

rm -rf dist/stage
trap 'rm -rf dist/stage' EXIT
PREFIX=/usr DESTDIR=dist/stage BINARY=dist/$ARCH/displayd scripts/install.sh install
gzip -9n dist/stage/usr/share/man/man*/*
for format in deb rpm; do
	scripts/tool.sh nfpm package --config packaging/nfpm.yaml --packager $format --target dist/
done
