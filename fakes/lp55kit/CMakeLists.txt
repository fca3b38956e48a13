# SPDX-License-Identifier: GPL-2.0-only
lp55_public_library(lp55kit-fake SOURCES fake.cpp
    HOLDS fake_boards fake_chips fake_sysfs kernel_planner
    USES lp55kit)
set_target_properties(lp55kit-fake PROPERTIES EXPORT_NAME fake)

install(FILES fake.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/lp55kit COMPONENT dev)
