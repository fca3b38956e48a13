# SPDX-License-Identifier: GPL-2.0-only
# The three kinds of target that the directories declare.

set(makes_man_pages ON)
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
    message(STATUS "No man pages: they come from --help, which needs CMAKE_CROSSCOMPILING_EMULATOR")
    set(makes_man_pages OFF)
endif()

# lp55_library(NAME SOURCES ... [USES ...]) makes the target lp55::NAME, which is not installed.
function(lp55_library name)
    cmake_parse_arguments(arg "" "" "SOURCES;USES" ${ARGN})
    add_library(lp55_${name} STATIC ${arg_SOURCES})
    add_library(lp55::${name} ALIAS lp55_${name})
    target_include_directories(lp55_${name} PUBLIC ${PROJECT_SOURCE_DIR}/userspace)
    target_compile_options(lp55_${name} PRIVATE -Wconversion -Wshadow)
    target_link_libraries(lp55_${name} PUBLIC ${arg_USES})
    set_property(GLOBAL APPEND PROPERTY lp55_libraries lp55_${name})
endfunction()

# lp55_public_library(NAME SOURCES ... HOLDS ... [USES ...]) makes one archive of SOURCES and the
# libraries that it HOLDS, and installs it with NAME.pc.in.
function(lp55_public_library name)
    cmake_parse_arguments(arg "" "" "SOURCES;HOLDS;USES" ${ARGN})
    add_library(${name} STATIC ${arg_SOURCES})
    foreach(part ${arg_HOLDS})
        target_sources(${name} PRIVATE $<TARGET_OBJECTS:lp55_${part}>)
    endforeach()
    target_include_directories(${name}
        PRIVATE ${PROJECT_SOURCE_DIR}
        PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/..>
        INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    target_compile_features(${name} PUBLIC cxx_std_20)
    target_compile_options(${name} PRIVATE -Wconversion -Wshadow)
    target_link_libraries(${name} PUBLIC ${arg_USES})
    install(TARGETS ${name} EXPORT lp55kitTargets COMPONENT dev)

    # Relative, since `cmake --install --prefix` can still move everything.
    file(RELATIVE_PATH libdir_to_includedir
        ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
    configure_file(${name}.pc.in ${name}.pc @ONLY)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT dev)
endfunction()

# lp55_command(NAME [ALIAS NAME] [COMPONENT NAME SUMMARY TEXT] SOURCES ... USES ...) makes a
# program. With a COMPONENT it is installed, with its completion and a man page made from --help.
function(lp55_command name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "ALIAS;COMPONENT;SUMMARY" "SOURCES;USES")
    add_executable(${name} ${arg_SOURCES})
    target_compile_options(${name} PRIVATE -Wconversion -Wshadow)
    target_link_libraries(${name} PRIVATE ${arg_USES})
    set_property(GLOBAL APPEND PROPERTY lp55_commands ${name})
    if(NOT arg_COMPONENT)
        return()
    endif()

    set(bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
    install(TARGETS ${name} COMPONENT ${arg_COMPONENT})
    if(arg_ALIAS)
        add_custom_command(TARGET ${name} POST_BUILD
            COMMAND ${CMAKE_COMMAND} -E create_symlink ${name} ${bin}/${arg_ALIAS})
        install(FILES ${bin}/${arg_ALIAS} TYPE BIN COMPONENT ${arg_COMPONENT})
    endif()

    set(page ${CMAKE_CURRENT_BINARY_DIR}/${name}.1)
    if(makes_man_pages)
        add_custom_command(OUTPUT ${page}
            COMMAND ${PROJECT_SOURCE_DIR}/scripts/man-page ${page} ${arg_SUMMARY}
                ${CMAKE_INSTALL_FULL_DOCDIR} ${CMAKE_CROSSCOMPILING_EMULATOR} ${bin}/${name}
            DEPENDS ${name} ${PROJECT_SOURCE_DIR}/scripts/man-page
            VERBATIM)
        add_custom_target(${name}-man ALL DEPENDS ${page})
    endif()
    foreach(each ${name} ${arg_ALIAS})
        install(FILES ${PROJECT_SOURCE_DIR}/userspace/tools/completion.bash RENAME ${each}
            DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
            COMPONENT ${arg_COMPONENT})
        if(makes_man_pages)
            install(FILES ${page} RENAME ${each}.1
                DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT ${arg_COMPONENT})
        endif()
    endforeach()
endfunction()
