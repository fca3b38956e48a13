# SPDX-License-Identifier: GPL-2.0-only
lp55_library(rpbp
    SOURCES bridge.cpp bridge_i2c.cpp bridge_leds.cpp capabilities.cpp frame.cpp status.cpp
    USES lp55::bus)
target_link_libraries(lp55_rpbp PRIVATE nlohmann_json::nlohmann_json)

if(NOT LP55_USB)
    lp55_library(usb SOURCES no_usb.cpp USES lp55::rpbp)
    return()
endif()

lp55_library(usb SOURCES usb_pipe.cpp USES lp55::rpbp)
target_link_libraries(lp55_usb PRIVATE PkgConfig::LP55KIT_LIBUSB)

install(FILES 60-lp55kit.rules DESTINATION lib/udev/rules.d COMPONENT tools)
