# SPDX-License-Identifier: GPL-2.0-only
lp55_library(notifier SOURCES arbiter.cpp indicator.cpp notifier.cpp USES lp55::device lp55::patterns)

if(LP55_DBUS)
    pkg_check_modules(DBUS REQUIRED IMPORTED_TARGET dbus-1)
    lp55_library(dbus SOURCES connection.cpp USES lp55::base PkgConfig::DBUS)
    lp55_library(service SOURCES service.cpp USES lp55::dbus lp55::notifier)
endif()
