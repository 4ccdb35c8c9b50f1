#!/bin/sh
# Runs a Go tool at its pinned version: the one on PATH if that is it, else a
# copy that is built once into .cache/tools.
#
# usage: scripts/tool.sh golangci-lint|nfpm ARGUMENT...
set -eu

name=$1
shift
case $name in
golangci-lint) module=github.com/golangci/golangci-lint/v2 version=v2.15.0 ;;
nfpm) module=github.com/goreleaser/nfpm/v2 version=v2.48.0 ;;
*)
	echo "$0: no tool is pinned as $name" >&2
	exit 2
	;;
esac

if tool=$(command -v "$name") &&
	go version -m "$tool" 2>/dev/null | grep -q "mod[[:space:]]${module}[[:space:]]${version}[[:space:]]"; then
	exec "$tool" "$@"
fi

folder=$(cd "$(dirname "$0")/.." && pwd)/.cache/tools/$name-$version
if [ ! -x "$folder/$name" ]; then
	echo "Building $name $version" >&2
	GOBIN=$folder GOOS='' GOARCH='' go install "$module/cmd/$name@$version"
fi
exec "$folder/$name" "$@"
