# SPDX-License-Identifier: GPL-2.0-only
lp55_library(host SOURCES host.cpp USES lp55::direct lp55::linux_i2c lp55::sysfs lp55::usb)
