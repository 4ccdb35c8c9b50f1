# Packs what scripts/package.sh has staged with make install.
name: displayd
arch: ${ARCH}
version: ${VERSION}
release: "1"
section: admin
priority: optional
maintainer: Displayd maintainers <maintainers@users.noreply.displayd.example>
license: MIT
description: |
  Monitor capabilities and display bandwidth checks on D-Bus
  displayd tells what is plugged in, what it can do, and why a mode does not
  fit its link, and never disturbs a display to find out. It also decodes,
  lints, builds and repairs EDIDs, and calculates video timings.

contents:
  - src: dist/stage/usr/bin/displayd
    dst: /usr/bin/displayd
  - src: dist/stage/usr/lib
    dst: /usr/lib
  - src: dist/stage/usr/share
    dst: /usr/share
  - dst: /etc/displayd
    type: dir
  - src: dist/stage/etc/displayd/displayd.toml
    dst: /etc/displayd/displayd.toml
    type: config|noreplace
  - dst: /usr/share/doc/displayd
    type: dir
  - src: LICENSE
    dst: /usr/share/doc/displayd/copyright
    packager: deb
    file_info: {mode: 0644}
  # Debian's zsh does not look in site-functions under /usr.
  - src: dist/stage/usr/share/zsh/site-functions/_displayd
    dst: /usr/share/zsh/vendor-completions/_displayd
    packager: deb

scripts:
  postinstall: packaging/scripts/postinstall.sh
  postremove: packaging/scripts/postremove.sh

overrides:
  deb:
    depends:
      - default-dbus-system-bus | dbus-system-bus | dbus
      - systemd | passwd
    recommends: [hwdata, dbus-daemon]
  rpm:
    depends: [dbus, systemd]
    recommends: [hwdata, dbus-daemon]

rpm:
  buildhost: localhost
