#!/usr/bin/env bash
# Checks what make build and make package have built, without installing any
# of it on this machine; make test-vm does that in a guest.
#
# usage: scripts/check-packages.sh VERSION
set -euo pipefail

version=$1
name=org.displayd.Display1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
	echo "FAIL: $*" >&2
	exit 1
}

expect_line() { grep -qxF -- "$1" "$2" || fail "$2 lacks the line: $1"; }

# check_listing FILE takes a package's files as lines of "mode owner path".
check_listing() {
	local path
	expect_line "-rwxr-xr-x root/root /usr/bin/displayd" "$1"
	for path in /etc/displayd/displayd.toml \
		/usr/lib/{systemd/system/displayd{.service,-reader.socket,-reader@.service},systemd/user/displayd-notify.service,sysusers.d/displayd.conf} \
		/usr/share/dbus-1/{system.d/$name.conf,system-services/$name.service,interfaces/$name.xml} \
		/usr/share/man/{man1/displayd{,-serve,-edid-decode}.1,man5/displayd.toml.5}.gz \
		/usr/share/{bash-completion/completions/displayd,zsh/site-functions/_displayd} \
		/usr/share/fish/vendor_completions.d/displayd.fish \
		/usr/share/doc/displayd/{LICENSE,README.md,docs/install.md}; do
		expect_line "-rw-r--r-- root/root $path" "$1"
	done
}

# check_architecture DEB_NAME RPM_NAME NAME_IN_FILE
check_architecture() {
	local deb=dist/displayd_$version-1_$1.deb rpm=dist/displayd-$version-1.$2.rpm binary=$work/$1/usr/bin/displayd

	[[ $(dpkg-deb --field "$deb" Architecture) == "$1" ]] || fail "$deb is not for $1"
	dpkg-deb --contents "$deb" | awk '{ print $1, $2, substr($6, 2) }' >"$work/$1.deb"
	check_listing "$work/$1.deb"
	[[ $(dpkg-deb --info "$deb" conffiles) == /etc/displayd/displayd.toml ]] || fail "$deb would overwrite the config"
	dpkg-deb --extract "$deb" "$work/$1"
	[[ $(file -b "$binary") == *"$3"*"statically linked"* ]] || fail "$deb holds no static $3 program"

	query() { rpm --dbpath "$work/rpmdb" --query --package "$rpm" "$@"; }
	[[ $(query --queryformat '%{ARCH}') == "$2" ]] || fail "$rpm is not for $2"
	query --queryformat '[%{FILEMODES:perms} %{FILEUSERNAME}/%{FILEGROUPNAME} %{FILENAMES}\n]' >"$work/$1.rpm"
	check_listing "$work/$1.rpm"
	query --queryformat '[%{FILEFLAGS:fflags} %{FILENAMES}\n%{FILEDIGESTS}\n]' >"$work/$1.flags"
	expect_line "cn /etc/displayd/displayd.toml" "$work/$1.flags"
	expect_line "$(sha256sum "$binary" | cut -d' ' -f1)" "$work/$1.flags"
	echo "ok: $deb, $rpm"
}

# check_unit NAME
check_unit() {
	# The threshold is in tenths.
	systemd-analyze security --offline=true --threshold=10 --no-pager "$work/amd64/usr/lib/systemd/system/$1" |
		tail -n 1 || fail "$1's exposure is above 1.0"
}

check_man_pages() {
	local page warnings
	for page in "$work"/amd64/usr/share/man/man*/*; do
		warnings=$(LC_ALL=C.UTF-8 MANWIDTH=120 man --warnings=mac --local-file "$page" 2>&1 >/dev/null)
		[[ $warnings != *macro* && $warnings != *error* ]] || fail "${page##*/}: $warnings"
	done
	echo "ok: man pages"
}

# check_install PREFIX UNIT_FOLDER ACTIVATION_FOLDER
check_install() {
	local root="$work/staged root"
	make --silent install PREFIX="$1" DESTDIR="$root"
	expect_line "ExecStart=$1/bin/displayd serve" "$root$2/displayd.service"
	expect_line "ExecStart=$1/bin/displayd read-driver" "$root$2/displayd-reader@.service"
	expect_line "ExecStart=$1/bin/displayd notify" "$root${2%/system}/user/displayd-notify.service"
	expect_line "Exec=$1/bin/displayd serve" "$root$3/$name.service"
	[[ -x $root$1/bin/displayd && -f $root/etc/dbus-1/system.d/$name.conf ]] || fail "PREFIX=$1 lacks the program or the policy"

	echo "# edited" >>"$root/etc/displayd/displayd.toml"
	make --silent install uninstall PREFIX="$1" DESTDIR="$root" >/dev/null
	expect_line "# edited" "$root/etc/displayd/displayd.toml"
	rm "$root/etc/displayd/displayd.toml"
	[[ -z $(find "$root" -type f) ]] || fail "uninstall left $(find "$root" -type f)"
	echo "ok: make install and uninstall with PREFIX=$1"
}

# check_demo LABEL COMMAND... runs a demo outside the checkout.
check_demo() {
	(cd "$work" && timeout 900 "${@:2}") >"$work/demo" 2>&1 || fail "$1: $(cat "$work/demo")"
	grep -qE 'DP-[0-9]|HDMI-A-[0-9]|Virtual-[0-9]' "$work/demo" || fail "$1 shows no monitor: $(cat "$work/demo")"
	echo "ok: $1"
}

check_architecture amd64 x86_64 x86-64
check_architecture arm64 aarch64 aarch64
check_unit displayd.service
check_unit displayd-reader@.service
check_man_pages
check_install /usr/local /usr/local/lib/systemd/system /usr/local/share/dbus-1/system-services
check_install /opt/displayd /etc/systemd/system /usr/share/dbus-1/system-services

packaged=$work/$(go env GOHOSTARCH)/usr/bin/displayd
[[ $("$packaged" --version) == *" $version" ]] || fail "the packaged program is not version $version"
check_demo "the demo from the package" "$packaged" demo
git clone --quiet "file://$PWD" "$work/clone" 2>"$work/clone.log" || fail "$(cat "$work/clone.log")"
# make run listens for uevents, so it gets a network namespace of its own.
check_demo "make run in a fresh clone" unshare --map-root-user --net make -C clone run
