# SPDX-License-Identifier: GPL-2.0-only
find_library(FDT fdt REQUIRED)
find_program(DTC dtc REQUIRED)

# Each file in boards/ is compiled and built in, under its own name.
file(GLOB trees CONFIGURE_DEPENDS boards/*.dts)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${trees})
set(rows "")
foreach(tree ${trees})
    cmake_path(GET tree STEM name)
    set(blob ${CMAKE_CURRENT_BINARY_DIR}/${name}.dtb)
    execute_process(COMMAND ${DTC} -o ${blob} ${tree} COMMAND_ERROR_IS_FATAL ANY)
    file(READ ${blob} bytes HEX)
    string(REGEX REPLACE ".." "\\\\x\\0" bytes ${bytes})
    string(APPEND rows "BuiltInBoard{\"${name}\", \"${bytes}\"sv},\n")
endforeach()
file(CONFIGURE OUTPUT built_in_boards.inc CONTENT "@rows@" @ONLY)

lp55_library(board
    SOURCES board.cpp board_tree.cpp chip_node.cpp current_limit.cpp device_tree.cpp dtc.cpp
        led_colour.cpp led_list.cpp named_chip.cpp rgb_lamps.cpp tree_directory.cpp
    USES lp55::base lp55::isa ${FDT})
target_include_directories(lp55_board SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
