# SPDX-License-Identifier: GPL-2.0-only
# Not installed: it is for systems that have none of our libraries. See scripts/static-build.
lp55_command(lp55box SOURCES main.cpp USES lp55::ctl_command lp55::load_command)
