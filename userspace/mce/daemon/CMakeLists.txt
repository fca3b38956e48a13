# SPDX-License-Identifier: GPL-2.0-only
lp55_library(notifier SOURCES arbiter.cpp indicator.cpp notifier.cpp power.cpp
    USES lp55::device lp55::mce)

if(LP55_DBUS)
    lp55_library(dbus SOURCES connection.cpp USES lp55::base PkgConfig::DBUS)
    lp55_library(service SOURCES mce_monitor.cpp service.cpp upower.cpp
        USES lp55::dbus lp55::notifier)
endif()
