# SPDX-License-Identifier: GPL-2.0-only
lp55_library(fake_bridge
    SOURCES fake_bridge.cpp fake_strip.cpp firmware.cpp i2c_subsystem.cpp
    USES lp55::fake_chips lp55::rpbp)
target_link_libraries(lp55_fake_bridge PRIVATE nlohmann_json::nlohmann_json)
