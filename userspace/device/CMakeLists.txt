# SPDX-License-Identifier: GPL-2.0-only
lp55_library(device
    SOURCES device.cpp diagnosis.cpp load_plan.cpp verify.cpp
    USES lp55::board lp55::program)
