#!/bin/sh
# Runs every fuzz target in turn, since go test takes only one at a time.
#
# usage: scripts/fuzz.sh TIME_FOR_EACH
set -eu

listing=$(go test -list '^Fuzz' ./...)
echo "$listing" |
	awk '/^Fuzz/ { names[n++] = $1 } /^ok/ { for (i = 0; i < n; i++) print $2, names[i]; n = 0 }' |
	while read -r package target; do
		echo "== $package $target"
		go test -run '^$' -fuzz "^$target\$" -fuzztime "$1" "$package"
	done
