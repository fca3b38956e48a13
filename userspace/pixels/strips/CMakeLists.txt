# SPDX-License-Identifier: GPL-2.0-only
lp55_library(strips
    SOURCES bridge_strip.cpp byte_strip.cpp ddp_strip.cpp ledchain_strip.cpp open_strip.cpp
        spi_strip.cpp spidev.cpp
    USES lp55::chains lp55::host)
