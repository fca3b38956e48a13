# SPDX-License-Identifier: GPL-2.0-only
lp55_library(chains SOURCES arrangement.cpp chain_output.cpp ddp_address.cpp led_type.cpp map.cpp section.cpp
    USES lp55::pixels)
