#!/bin/sh
# Installs or removes what make build has built. It needs no Go.
#
# usage: [PREFIX=DIR] [DESTDIR=DIR] [BINARY=FILE] scripts/install.sh install|uninstall
set -eu
umask 022
PATH=$PATH:/usr/sbin:/sbin

action=$1
prefix=${PREFIX:-/usr/local}
prefix=${prefix%/}
destdir=${DESTDIR:-}
config=/etc/displayd/displayd.toml
name=org.displayd.Display1

# systemd and the bus look only in these folders, wherever the program is.
units=$prefix/lib/systemd/system
user_units=$prefix/lib/systemd/user
sysusers=$prefix/lib/sysusers.d
activation=$prefix/share/dbus-1/system-services
policy=/etc/dbus-1/system.d
case $prefix in
/usr) policy=/usr/share/dbus-1/system.d ;;
/usr/local) ;;
*) units=/etc/systemd/system user_units=/etc/systemd/user sysusers=/etc/sysusers.d activation=/usr/share/dbus-1/system-services ;;
esac

# A unit's command line would need quoting for anything else.
case $prefix in
[!/]* | *[!A-Za-z0-9/._+-]*)
	echo "PREFIX must be an absolute path of letters, digits and / . _ + -, not '$prefix'" >&2
	exit 2
	;;
esac

# place MODE SOURCE TARGET installs or removes one file, filling in a template (*.in).
place() {
	if [ "$action" = uninstall ]; then
		rm -f "$destdir$3"
		return
	fi
	install -D -m "$1" "$2" "$destdir$3"
	case $2 in *.in) sed -i "s|@BINDIR@|$prefix/bin|" "$destdir$3" ;; esac
}

program() {
	place 755 "${BINARY:-bin/displayd}" "$prefix/bin/displayd"
	place 644 "internal/dbusapi/$name.xml" "$prefix/share/dbus-1/interfaces/$name.xml"
	if [ "$action" = uninstall ]; then
		(cd "$destdir$prefix/share" 2>/dev/null || exit 0
			rm -rf doc/displayd man/man[15]/displayd[-.]* bash-completion/completions/displayd \
				zsh/site-functions/_displayd fish/vendor_completions.d/displayd.fish)
		return
	fi
	find dist/share -type f | while read -r file; do
		place 644 "$file" "$prefix/${file#dist/}"
	done
	find LICENSE README.md docs examples -type f ! -name '*.go' ! -name '*.pyc' | while read -r file; do
		mode=644
		if [ -x "$file" ]; then mode=755; fi
		place $mode "$file" "$prefix/share/doc/displayd/$file"
	done
}

service() {
	place 644 systemd/displayd.service.in "$units/displayd.service"
	place 644 systemd/displayd-reader.socket "$units/displayd-reader.socket"
	place 644 systemd/displayd-reader@.service.in "$units/displayd-reader@.service"
	place 644 systemd/displayd-notify.service.in "$user_units/displayd-notify.service"
	place 644 systemd/displayd.sysusers "$sysusers/displayd.conf"
	place 644 "packaging/dbus/$name.service.in" "$activation/$name.service"
	place 644 "packaging/dbus/$name.conf" "$policy/$name.conf"
	if [ ! -e "$destdir$config" ] || cmp -s internal/config/displayd.toml "$destdir$config"; then
		place 644 internal/config/displayd.toml "$config"
	else
		echo "Keeping your $destdir$config"
	fi
}

installed_versions=1
if [ -e "$units/displayd.service" ]; then installed_versions=2; fi

program
if [ -n "$destdir" ]; then
	service
elif [ "$(id -u)" != 0 ]; then
	echo "Done for $prefix. The system service was left alone: that part needs root."
else
	service
	case $action in
	install) sh packaging/scripts/postinstall.sh $installed_versions ;;
	uninstall) sh packaging/scripts/postremove.sh 0 ;;
	esac
fi
