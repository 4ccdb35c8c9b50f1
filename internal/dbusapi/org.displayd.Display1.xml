<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!--
  org.displayd.Display1, on the system bus.

  Dictionaries have the keys of the commands' JSON, and later releases may add
  keys. A key with nothing to say may be left out; a property with nothing to say
  is empty or 0. Bit rates are of type t, and most other whole numbers of type i.

  The options of a check, all optional: bpc (u), encoding (s), link (s), dsc (b).

  For qdbusxml2cpp, each a{sv} is annotated as QVariantMap and each aa{sv} as
  QList<QVariantMap>. For gdbus-codegen, each ay is annotated ForceGVariant,
  since it would otherwise be read as a C string.
-->
<node>
  <!-- On /org/displayd/Display1, beside org.freedesktop.DBus.ObjectManager. -->
  <interface name="org.displayd.Display1.Manager">
    <!-- Reads sysfs again, and returns once the changes are published. It touches no hardware. -->
    <method name="Rescan"/>

    <!-- Takes a connector's Connector, Name or GnomeName, or its monitor's Model, Identity, Fingerprint or
         MakeModelSerial, in any letter case. A name that could mean several is refused, with the candidates. -->
    <method name="FindConnector">
      <arg name="name" type="s" direction="in"/>
      <arg name="connector" type="o" direction="out"/>
    </method>

    <!-- Adds up streams, each "MODE" or "CONNECTOR=MODE", on one DisplayPort MST link. An empty
         link stands for the one that is known for those connectors. The result has verdict, summary,
         reasons, slots, slots_available, slots_short, streams and suggestion. -->
    <method name="CheckShared">
      <arg name="link" type="s" direction="in"/>
      <arg name="streams" type="as" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
      <annotation name="org.qtproject.QtDBus.QtTypeName.In2" value="QVariantMap"/>
      <annotation name="org.qtproject.QtDBus.QtTypeName.Out0" value="QVariantMap"/>
    </method>

    <!-- Says what holds a connector's monitor back or, with an empty name, any monitor. The report has
         monitors and findings. A finding has connector or card, severity, code, message and advice. -->
    <method name="Doctor">
      <arg name="name" type="s" direction="in"/>
      <arg name="report" type="a{sv}" direction="out"/>
      <annotation name="org.qtproject.QtDBus.QtTypeName.Out0" value="QVariantMap"/>
    </method>

    <!-- Doctor's report, with things_to_try: the causes of a symptom that no file proves, likeliest first, each
         shaped like a finding. The symptom is dark, missing, size, slow, colour, flicker, sound, edges, hdr or vrr. -->
    <method name="DoctorSymptom">
      <arg name="name" type="s" direction="in"/>
      <arg name="symptom" type="s" direction="in"/>
      <arg name="report" type="a{sv}" direction="out"/>
      <annotation name="org.qtproject.QtDBus.QtTypeName.Out0" value="QVariantMap"/>
    </method>

    <!-- Has the graphics driver asked for its figures again, and returns its files for a bug report: cards, each
         with card, time and files (path, text). A gap, there or at the top, says why some are missing. -->
    <method name="GetDriverFiles">
      <arg name="files" type="a{sv}" direction="out"/>
      <annotation name="org.qtproject.QtDBus.QtTypeName.Out0" value="QVariantMap"/>
    </method>

    <!-- A monitor was plugged in, and the connector's properties already say so. The dictionary has
         connector, identity, identity_trustworthy, fingerprint, vendor, model and make_model_serial.
         An EDID that arrives later shows only in PropertiesChanged. -->
    <signal name="MonitorConnected">
      <arg name="connector" type="o"/>
      <arg name="monitor" type="a{sv}"/>
      <annotation name="org.qtproject.QtDBus.QtTypeName.Out1" value="QVariantMap"/>
    </signal>

    <!-- A monitor was unplugged, or its connector is going. A swap sends this, then MonitorConnected. -->
    <signal name="MonitorDisconnected">
      <arg name="connector" type="o"/>
      <arg name="monitor" type="a{sv}"/>
      <annotation name="org.qtproject.QtDBus.QtTypeName.Out1" value="QVariantMap"/>
    </signal>

    <!-- The set of monitors has changed, and then kept still for a second. It gives the connectors that have
         one. A new monitor's EDID is waited for, and a burst of changes holds the signal back for at most 6 s. -->
    <signal name="Settled">
      <arg name="connectors" type="ao"/>
    </signal>

    <!-- The findings of Doctor differ from those last signalled, or from those at the start. It gives them all.
         After a hotplug the compositor gets 5 s to set its modes first. -->
    <signal name="DiagnosisChanged">
      <arg name="findings" type="aa{sv}"/>
      <annotation name="org.qtproject.QtDBus.QtTypeName.Out0" value="QList&lt;QVariantMap&gt;"/>
    </signal>

    <!-- The findings last signalled, or those at the start. Get has the driver asked again, like Current. -->
    <property name="Diagnosis" type="aa{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QList&lt;QVariantMap&gt;"/>
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- The daemon's version. -->
    <property name="Version" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- What is wrong now, in words: a bad config file, a card that does not answer. -->
    <property name="Faults" type="as" access="read"/>
  </interface>

  <!-- On /org/displayd/Display1/connectors/card0_DP_1 and its like. -->
  <interface name="org.displayd.Display1.Connector">
    <!-- Judges a MODE, such as "3840x2160@144". The result has verdict, summary, reasons, advice,
         kernel_offers_mode, load_percent, bottleneck, minimum_link, hops, limits, unverified, alternatives and mode. -->
    <method name="CheckMode">
      <arg name="mode" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
      <annotation name="org.qtproject.QtDBus.QtTypeName.In1" value="QVariantMap"/>
      <annotation name="org.qtproject.QtDBus.QtTypeName.Out0" value="QVariantMap"/>
    </method>

    <!-- Judges all of Modes. Each gains rate_bps, minimum_link, verdict, best_encoding and best_bpc. -->
    <method name="CheckModes">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="modes" type="aa{sv}" direction="out"/>
      <annotation name="org.qtproject.QtDBus.QtTypeName.In0" value="QVariantMap"/>
      <annotation name="org.qtproject.QtDBus.QtTypeName.Out0" value="QList&lt;QVariantMap&gt;"/>
    </method>

    <!-- The name in sysfs, as in "card0-DP-1". -->
    <property name="Connector" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- The name on its card, as in "DP-1". -->
    <property name="Name" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- The name in GNOME and, but for docks and second GPUs, in Xorg's modesetting driver: "HDMI-1" for "HDMI-A-1". -->
    <property name="GnomeName" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- As in "card0". Card numbers can change from boot to boot. -->
    <property name="Card" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- The kernel's name for the kind: "DP", "eDP", "HDMI-A", "DVI-D", "VGA" and so on. -->
    <property name="Type" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- A fixed panel: eDP, LVDS, DSI, DPI or SPI. -->
    <property name="BuiltIn" type="b" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- "connected", "disconnected" or "unknown", as the kernel last saw it. -->
    <property name="Status" type="s" access="read"/>
    <!-- The DRM object ID, or 0 before Linux 6.5. -->
    <property name="ConnectorId" type="u" access="read"/>
    <!-- The driver of the card's device, as in "amdgpu". -->
    <property name="Driver" type="s" access="read"/>
    <!-- The GPU's name for people, or "" where it is not known. -->
    <property name="Gpu" type="s" access="read"/>
    <!-- The card's device, as in "0000:03:00.0". -->
    <property name="BusAddress" type="s" access="read"/>
    <!-- "yes" for a port of a DisplayPort dock or chain, "no", or "unknown" where the driver does not show it. -->
    <property name="Mst" type="s" access="read"/>
    <!-- Whether an encoder is attached. Read when asked, like the next two. -->
    <property name="Enabled" type="b" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- "On", "Standby", "Suspend" or "Off". -->
    <property name="Dpms" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- The card's runtime power state, as in "active" or "suspended". -->
    <property name="PowerState" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- The mode in use: mode, time, and where known bpc, encoding, dsc, blanked, probed. Empty if there
         is none or it is not known. It changes with no event, so Get has the driver asked again. -->
    <property name="Current" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- The driver's other figures: off, max_link, link_forced, trained_link, dsc, fec, mst;
         and gap, which says why some are missing. Read like Current. -->
    <property name="DriverState" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- Connected, or of unknown status with an EDID or a device-tree panel. -->
    <property name="HasMonitor" type="b" access="read"/>
    <!-- Names the monitor across ports and reboots; empty with no EDID. -->
    <property name="Identity" type="s" access="read"/>
    <!-- Whether Identity holds this unit's own serial number, and no other connected monitor has it. -->
    <property name="IdentityTrustworthy" type="b" access="read"/>
    <!-- Tells apart units with one Identity whose EDIDs differ in serial number or date. -->
    <property name="Fingerprint" type="s" access="read"/>
    <!-- The maker's name from hwdata, else Manufacturer. -->
    <property name="Vendor" type="s" access="read"/>
    <!-- The monitor's own name. Laptop panels often have none: see Texts. -->
    <property name="Model" type="s" access="read"/>
    <!-- The string by which sway and kanshi know the monitor, as in "Dell Inc. DELL U2720Q 8JH2M13". -->
    <property name="MakeModelSerial" type="s" access="read"/>
    <!-- The three-letter PNP ID. -->
    <property name="Manufacturer" type="s" access="read"/>
    <!-- The maker's number for the model. -->
    <property name="ProductCode" type="i" access="read"/>
    <!-- Often 0 or a placeholder. -->
    <property name="SerialNumber" type="u" access="read"/>
    <!-- The serial number as text, if the EDID has one. -->
    <property name="SerialString" type="s" access="read"/>
    <!-- The EDID's free-form strings. -->
    <property name="Texts" type="as" access="read"/>
    <!-- As in "1.4". -->
    <property name="EdidVersion" type="s" access="read"/>
    <!-- year, week, model_year. -->
    <property name="Date" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- digital, interface, depth. -->
    <property name="Input" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- width_mm, height_mm. -->
    <property name="Size" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- Width over height, where that is given in place of a size. -->
    <property name="AspectRatio" type="d" access="read"/>
    <!-- 0 if not given. -->
    <property name="Gamma" type="d" access="read"/>
    <!-- red, green, blue and white, each with x and y. -->
    <property name="Chromaticity" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- Each encoding that the monitor takes, with its depths. -->
    <property name="Formats" type="aa{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QList&lt;QVariantMap&gt;"/>
    </property>
    <!-- The colour spaces that it takes beyond the default. -->
    <property name="Colorimetry" type="as" access="read"/>
    <!-- min_v_hz, max_v_hz, min_h_khz, max_h_khz, max_pixel_clock_khz, kind. -->
    <property name="RangeLimits" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- max_tmds_khz, max_frl_gbps, deep colour, DSC and more; empty unless the sink is HDMI. -->
    <property name="Hdmi" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- pq, hlg, max_luminance and more. -->
    <property name="Hdr" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- min_hz, max_hz, sources. -->
    <property name="Vrr" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- basic, formats, speakers. -->
    <property name="Audio" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- group, columns, rows, column, row, for one input of a tiled display. -->
    <property name="Tile" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- The other connectors that drive the same tiled display. -->
    <property name="TilePeers" type="as" access="read"/>
    <!-- A headset, which a desktop should leave alone. -->
    <property name="NonDesktop" type="b" access="read"/>
    <!-- What the DisplayID blocks say of the product. -->
    <property name="Displayid" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- A mode, as in Modes. -->
    <property name="PreferredMode" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- The mode at the panel's own resolution. -->
    <property name="NativeMode" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- Each timing that the monitor lists, the preferred one first: width, height, interlaced,
         refresh_hz, pixel_clock_khz, the modeline numbers, preferred, sources, ycbcr420 and, where it is
         known whether the driver offers it, kernel_offers_mode. -->
    <property name="Modes" type="aa{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QList&lt;QVariantMap&gt;"/>
    </property>
    <!-- The verdict on each of Modes, in the same order, in its default format. -->
    <property name="Verdicts" type="as" access="read"/>
    <!-- The sizes that the kernel offers, as in "1920x1080". It gives no refresh rates. -->
    <property name="KernelSizes" type="as" access="read"/>
    <!-- The configured and measured limits that apply: part, origin, link, dsc and more. -->
    <property name="Limits" type="aa{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QList&lt;QVariantMap&gt;"/>
    </property>
    <!-- Where the modes come from: "kernel", "configured" (an EDID that the kernel does not see),
         "device-tree", or "" for nowhere. -->
    <property name="Source" type="s" access="read"/>
    <!-- The EDID in use. -->
    <property name="Edid" type="ay" access="read">
      <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
    </property>
    <!-- The file behind a configured EDID. -->
    <property name="EdidFile" type="s" access="read"/>
    <!-- Why Edid could not be decoded at all. -->
    <property name="EdidError" type="s" access="read"/>
    <!-- Damage found while decoding: severity, code, block, offset, message. -->
    <property name="Findings" type="aa{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QList&lt;QVariantMap&gt;"/>
    </property>
    <!-- identity, identity_trustworthy, vendor and model of the last monitor that was identified here. -->
    <property name="LastSeen" type="a{sv}" access="read">
      <annotation name="org.qtproject.QtDBus.QtTypeName" value="QVariantMap"/>
    </property>
    <!-- How often that monitor has dropped and returned since the daemon started. -->
    <property name="Reconnects" type="u" access="read"/>
    <!-- Whether that monitor is still plugged in but its EDID has gone, as happens behind a KVM switch. -->
    <property name="EdidLost" type="b" access="read"/>
  </interface>
</node>
