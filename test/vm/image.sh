#!/bin/sh
# Builds a Debian guest, and prints its folder. That holds root.img, and a
# vmlinuz and an initrd.img each under stable/ and newest/: the release's own
# kernel, and the one in its backports. With "desktops" the guest has GNOME's
# and KDE's compositors instead of sway and Xorg, and the stable kernel alone.
#
# usage: image.sh [desktops]
#
# DISPLAYD_VM_ARCHIVE is the Debian archive's URL; the default is the one that apt uses.
# DISPLAYD_VM_CACHE is where guests are kept; one is built again when its recipe changes.
# shellcheck disable=SC2016 # apt and mmdebstrap expand these themselves
set -eu
PATH=$PATH:/usr/sbin:/sbin
cd "$(dirname "$0")"

release=trixie
kind=${1:-base}
cache=${DISPLAYD_VM_CACHE:-$(cd ../.. && pwd)/.cache/vm}

packages="linux-image-amd64 initramfs-tools systemd-sysv udev passwd qemu-guest-agent
	dbus dbus-broker dbus-user-session libpam-systemd hwdata libglib2.0-bin"
# Leaving out the modules that no guest loads saves most of depmod's time.
unused="/usr/share/locale/* /usr/share/man/* /usr/share/doc/* */kernel/sound/* */kernel/net/netfilter/*"
for driver in net media infiniband iio staging scsi usb hid hwmon comedi platform input/touchscreen \
	gpu/drm/amd gpu/drm/i915 gpu/drm/xe gpu/drm/nouveau gpu/drm/radeon; do
	unused="$unused */kernel/drivers/$driver/*"
done
case $kind in
base)
	packages="$packages make rpm strace libdrm-tests sway wlr-randr seatd mako-notifier fonts-dejavu-core
		xserver-xorg-core x11-xserver-utils"
	# sway and Xorg draw with pixman there, so they need neither Mesa's drivers nor their compiler.
	unused="$unused /usr/lib/*/dri/* /usr/lib/*/libLLVM* /usr/lib/*/libz3*"
	;;
desktops) packages="$packages mutter mutter-common-bin python3-gi kwin-wayland libkscreen-bin qt6-wayland libgl1-mesa-dri polkitd" ;;
*)
	echo "usage: $0 [desktops]" >&2
	exit 2
	;;
esac

apt_archive() {
	apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' 'Identifier: Packages' | head -n 1
}

build() {
	archive=${DISPLAYD_VM_ARCHIVE:-$(apt_archive)}
	if [ -z "$archive" ] && [ "$(id -u)" = 0 ]; then
		apt-get update -qq || true
		archive=$(apt_archive)
	fi
	if [ -z "$archive" ]; then
		echo "apt knows no Debian archive: run apt-get update, or set DISPLAYD_VM_ARCHIVE"
		return 1
	fi

	set -f
	set --
	for package in $packages; do set -- "$@" --include="$package"; done
	for path in $unused; do set -- "$@" --dpkgopt="path-exclude=$path"; done
	set -- "$@" --customize-hook="download /vmlinuz '$new/stable/vmlinuz'" \
		--customize-hook="download /initrd.img '$new/stable/initrd.img'"
	if [ "$kind" = base ]; then
		set -- "$@" \
			--customize-hook="APT_CONFIG=\$MMDEBSTRAP_APT_CONFIG apt-get install --yes --target-release $release-backports -o DPkg::Chroot-Directory=\"\$1\" linux-image-amd64" \
			--customize-hook="download /vmlinuz '$new/newest/vmlinuz'" \
			--customize-hook="download /initrd.img '$new/newest/initrd.img'"
	fi

	# In a session of its own, since mmdebstrap hangs up its whole process group when it fails.
	setsid mmdebstrap --variant=apt --architectures=amd64 --format=ext2 \
		--aptopt='Acquire::Retries "5"' \
		--aptopt='Acquire::Check-Valid-Until "false"' \
		--aptopt='Acquire::Check-Date "false"' \
		--dpkgopt=force-unsafe-io \
		--essential-hook='tar -C guest --owner=0 --group=0 --mode=u=rwX,go=rX -cf - . | tar -C "$1" -xf -' \
		--essential-hook='printf "%s\n" virtio_pci virtio_blk ext4 crc32c_generic >"$1/etc/initramfs-tools/modules"' \
		--customize-hook='echo guest >"$1/etc/hostname"' \
		--customize-hook='chroot "$1" useradd --create-home tester' \
		--customize-hook='chroot "$1" systemctl disable dbus-broker.service' \
		--customize-hook='chroot "$1" systemctl --global disable dbus-broker.service' \
		--customize-hook='chroot "$1" systemctl mask getty.target timers.target e2scrub_reap.service seatd.service' \
		"$@" "$release" "$new/root.img" "deb $archive $release main" "deb $archive $release-backports main" &
	trap 'kill -TERM -$!; wait; exit 130' HUP INT TERM
	wait $! && resize2fs -f "$new/root.img" 3G
}

recipe=$(find image.sh guest -type f | sort | xargs cat | sha256sum | cut -c-12)
folder=$cache/$kind-$recipe
mkdir -p "$cache"
if [ ! -d "$folder" ]; then
	exec 9>"$cache/$kind.lock"
	flock 9
fi
if [ ! -d "$folder" ]; then
	new=$cache/$kind-new log=$cache/$kind.log
	# Other checkouts may still use the older guests in a cache that they share.
	if [ -z "${DISPLAYD_VM_CACHE:-}" ]; then rm -rf "${cache:?}/$kind"-*; fi
	rm -rf "$new"
	mkdir -p "$new/stable" "$new/newest"
	echo "Building the guest; this takes a few minutes, once" >&2
	if ! build >"$log" 2>&1; then
		tail -n 40 "$log" >&2
		echo "The guest was not built. The whole log is $log" >&2
		exit 1
	fi
	mv "$new" "$folder"
fi
echo "$folder"
