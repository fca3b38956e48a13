# SPDX-License-Identifier: GPL-2.0-only
lp55_command(lp55d COMPONENT daemon SUMMARY "play LED notification patterns on request from D-Bus"
    SOURCES disabled_patterns.cpp main.cpp uevent_watch.cpp
    USES lp55::device_cli lp55::service)

configure_file(lp55d.service.in lp55d.service @ONLY)
configure_file(lp55d.openrc.in openrc/lp55d @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/lp55d.service
    DESTINATION lib/systemd/system COMPONENT daemon)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/openrc/lp55d
    DESTINATION ${CMAKE_INSTALL_DATADIR}/lp55kit/openrc COMPONENT daemon)
install(FILES org.lp55kit.Daemon.conf
    DESTINATION ${CMAKE_INSTALL_DATADIR}/dbus-1/system.d COMPONENT daemon)
