#!/bin/sh
# Run by dpkg ("configure" and any old version), by rpm (the number of
# installed versions) and by make install.
set -e

if command -v systemd-sysusers >/dev/null; then
	systemd-sysusers displayd.conf
elif ! getent passwd displayd >/dev/null; then
	useradd --system --user-group --home-dir / --shell /usr/sbin/nologin displayd
fi

# Only a first install decides on starting at boot; an upgrade keeps the choice.
case "$1:${2-}" in
configure: | 1:) systemctl preset displayd.service 2>/dev/null || true ;;
esac

# The bus may have read the policy before its user existed.
if [ -d /run/systemd/system ]; then
	systemctl daemon-reload || true
	systemctl reload dbus.service 2>/dev/null || true
	systemctl try-restart displayd.service || true
elif [ -S /run/dbus/system_bus_socket ]; then
	dbus-send --system --print-reply --dest=org.freedesktop.DBus / org.freedesktop.DBus.ReloadConfig >/dev/null || true
fi
