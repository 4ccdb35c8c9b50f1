#!/bin/sh
# Installs the system packages that a job lacks, as root or through passwordless
# sudo. Where it may not, it names them and fails.
#
# usage: scripts/deps.sh make|run|test|clients|package-check|vm|ci ...
set -eu
PATH=$PATH:/usr/sbin:/sbin

# A need is a command, a file, pc:LIBRARY or python:MODULE. "-" means there is no such package.
needs() {
	cat <<-'TABLE'
		# jobs            need                        apt                     dnf                   pacman
		run,test          dbus-daemon                 dbus-daemon             dbus-daemon           dbus
		test              busctl                      systemd                 systemd               systemd
		test              gdbus                       libglib2.0-bin          glib2                 glib2
		test              python:dbus                 python3-dbus            python3-dbus          python-dbus
		test              gcc                         gcc                     gcc                   gcc
		test              /usr/include/stdlib.h       libc6-dev               glibc-devel           glibc
		test              edid-decode                 edid-decode             /usr/bin/edid-decode  v4l-utils
		test              dtc                         device-tree-compiler    dtc                   dtc
		test              xxd                         xxd                     xxd                   tinyxxd
		test              jq                          jq                      jq                    jq
		test              dunst                       dunst                   dunst                 dunst
		test              Xvfb                        xvfb                    xorg-x11-server-Xvfb  xorg-server-xvfb
		test              hexdump                     bsdextrautils           util-linux            util-linux
		test              /usr/share/hwdata/pnp.ids   hwdata                  hwdata                hwdata
		clients           c++                         g++                     gcc-c++               gcc
		clients           pkg-config                  pkgconf                 pkgconf-pkg-config    pkgconf
		clients           pc:gio-unix-2.0             libglib2.0-dev          glib2-devel           glib2
		clients           gdbus-codegen               libglib2.0-dev          glib2-devel           glib2-devel
		clients           pc:Qt6DBus                  qt6-base-dev            qt6-qtbase-devel      qt6-base
		package-check     dbus-daemon                 dbus-daemon             dbus-daemon           dbus
		package-check     systemd-analyze             systemd                 systemd               systemd
		package-check     dpkg-deb                    dpkg                    dpkg                  dpkg
		package-check     rpm                         rpm                     rpm                   rpm-tools
		package-check     file                        file                    file                  file
		package-check     git                         git                     git                   git
		package-check     man                         man-db                  man-db                man-db
		vm                qemu-system-x86_64          qemu-system-x86         qemu-system-x86-core  qemu-base
		vm                mmdebstrap                  mmdebstrap              -                     -
		vm                genext2fs                   genext2fs               -                     -
		vm                newuidmap                   uidmap                  shadow-utils          shadow
		vm                resize2fs                   e2fsprogs               e2fsprogs             e2fsprogs
		make              make                        make                    make                  make
		ci                dbus-broker-launch          dbus-broker             dbus-broker           dbus-broker
		ci                python3                     python3                 python3               python
		ci                shellcheck                  shellcheck              ShellCheck            shellcheck
	TABLE
}

have() {
	case $1 in
	/*) [ -e "$1" ] ;;
	pc:*) pkg-config --exists "${1#pc:}" 2>/dev/null ;;
	python:*) /usr/bin/python3 -c "import ${1#python:}" 2>/dev/null ;;
	*) command -v "$1" >/dev/null ;;
	esac
}

# lacking JOB... prints the packages to install, by this system's names.
lacking() {
	needs | while read -r jobs need apt dnf pacman; do
		for job; do
			case ,$jobs, in *,"$job",*) ;; *) continue ;; esac
			have "$need" && continue
			case $manager in
			dnf) package=$dnf ;;
			pacman) package=$pacman ;;
			*) package=$apt ;;
			esac
			if [ "$package" = - ]; then package=$need; fi
			echo "$package"
		done
	done | sort -u | xargs
}

manager=
for candidate in apt-get dnf pacman; do
	if have $candidate; then
		manager=$candidate
		break
	fi
done

packages=$(lacking "$@")
[ -n "$packages" ] || exit 0

case $manager in
apt-get) install="apt-get install --no-install-recommends" yes="-y -o DPkg::Lock::Timeout=300 -o Acquire::Retries=5" ;;
dnf) install="dnf install" yes=-y ;;
pacman) install="pacman -S --needed" yes=--noconfirm ;;
*)
	echo "Install what Debian calls: $packages" >&2
	exit 1
	;;
esac

if [ "$(id -u)" = 0 ]; then
	sudo=
elif sudo -n true 2>/dev/null; then
	sudo="sudo -n"
else
	printf 'Some packages are missing. Install them with:\n    sudo %s %s\n' "$install" "$packages" >&2
	exit 1
fi

echo "Installing $packages" >&2
if [ $manager = apt-get ]; then
	# One unreachable third-party source need not stop the install.
	$sudo apt-get update -qq -o Acquire::Retries=5 >&2 || true
fi
# shellcheck disable=SC2086 # these are lists of words
$sudo env DEBIAN_FRONTEND=noninteractive $install $yes $packages >&2

packages=$(lacking "$@")
if [ -n "$packages" ]; then
	echo "Installed, but still not usable: $packages" >&2
	exit 1
fi
