# SPDX-License-Identifier: GPL-2.0-only
lp55_command(lp55d SOURCES main.cpp unbind_watch.cpp USES lp55::device_cli lp55::service)
