#!/bin/sh
# Runs the profile for the monitors that are plugged in, whichever ports they are on.
#
#   displayd watch --initial --exec pick-profile.sh
#
# A profile is a script in ~/.config/displayd/profiles that names its monitors in a comment:
#
#   # monitors: BOE-0BCA DEL-DELL_U2720Q-8JH2M13
#   swaymsg output eDP-1 disable
set -eu
profiles=${XDG_CONFIG_HOME:-$HOME/.config}/displayd/profiles
wanted="# monitors: $DISPLAYD_IDENTITIES"

for profile in "$profiles"/*; do
	if grep -qsxF -- "$wanted" "$profile"; then
		exec sh "$profile"
	fi
done
echo "No profile in $profiles has the line: $wanted" >&2
