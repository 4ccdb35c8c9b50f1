#!/usr/bin/python3
"""Lists each monitor with the verdict on its preferred mode. Needs dbus-python."""
import dbus

NAME = "org.displayd.Display1"
CONNECTOR = NAME + ".Connector"

bus = dbus.SystemBus()
manager = bus.get_object(NAME, "/org/displayd/Display1")
objects = manager.GetManagedObjects(dbus_interface="org.freedesktop.DBus.ObjectManager")
for path, interfaces in objects.items():
    connector = interfaces[CONNECTOR]
    if connector["Modes"]:
        result = bus.get_object(NAME, path).CheckMode("preferred", {}, dbus_interface=CONNECTOR)
        print(f"{connector['Connector']}: {connector['Model']}: {result['verdict']}")
        print(f"  {result['summary']}")
