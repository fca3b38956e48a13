# SPDX-License-Identifier: GPL-2.0-only
lp55_library(device
    SOURCES device.cpp discovery.cpp sysfs.cpp sysfs_chip.cpp sysfs_loader.cpp verify.cpp
        warnings.cpp
    USES lp55::board lp55::program)
