# SPDX-License-Identifier: GPL-2.0-only
# A project that knows only an installed lp55kit.
cmake_minimum_required(VERSION 3.25)
project(alarm CXX)

find_package(lp55kit 0.1 REQUIRED)

add_executable(alarm main.cpp)
target_link_libraries(alarm lp55kit::lp55kit)

add_executable(alarm_test alarm_test.cpp)
target_link_libraries(alarm_test lp55kit::fake)
