#!/bin/sh
# Asks displayd whether a mode fits. Usage: check.sh DP-1 3840x2160@144
set -eu
name=org.displayd.Display1

# busctl prints a value as its type and then its text in quotes.
text() { sed 's/^[so] "\(.*\)"$/\1/'; }

path=$(busctl call $name /org/displayd/Display1 $name.Manager FindConnector s "$1")
path=$(echo "$path" | text)
connector=$(busctl get-property $name "$path" $name.Connector Connector | text)
model=$(busctl get-property $name "$path" $name.Connector Model | text)
answer=$(busctl call $name "$path" $name.Connector CheckMode 'sa{sv}' "$2" 0)
verdict=$(printf %s "$answer" | grep -o '"verdict" s "[^"]*"' | head -n 1 | cut -d '"' -f 4)
printf '%s: %s: %s\n' "$connector" "$model" "$verdict"
