# SPDX-License-Identifier: GPL-2.0-only
include(GoogleTest)

# Tests spend far longer being compiled than being run.
add_compile_options(-O0)
# The precompiled header must have the same flags in the library and in the programs.
set(CMAKE_POSITION_INDEPENDENT_CODE OFF)
# GoogleTest's macros bring their own braces, and its matchers compare sizes with plain numbers.
add_compile_options(-Wno-dangling-else -Wno-sign-compare)

get_property(libraries GLOBAL PROPERTY lp55_libraries)
get_property(commands GLOBAL PROPERTY lp55_commands)

# A test file is found by its directory, is compiled with the others there, and can use any library.
# Where two files want the same name for different things, each takes a namespace named after it.
function(files_in result)
    file(GLOB found CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
    foreach(file ${found})
        cmake_path(GET file PARENT_PATH directory)
        set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${directory})
    endforeach()
    set(${result} ${found} PARENT_SCOPE)
endfunction()

function(lp55_tests name)
    add_executable(${name} ${ARGN})
    target_link_libraries(${name} PRIVATE test_support)
    set_target_properties(${name} PROPERTIES UNITY_BUILD_MODE GROUP)
    use_precompiled_gmock(${name})
endfunction()

# list_cases(PROGRAM LABEL FILTER [OPTION]...) gives ctest each case as LABEL/Suite.Case. The filter
# is always given, so that a GTEST_FILTER in the environment cannot shorten the list.
function(list_cases program label filter)
    cmake_parse_arguments(arg "" "" "EXTRA_ARGS;PROPERTIES" ${ARGN})
    gtest_discover_tests(${program} TEST_PREFIX ${label}/ TEST_FILTER ${filter} NO_PRETTY_VALUES
        DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
        EXTRA_ARGS ${arg_EXTRA_ARGS} PROPERTIES LABELS ${label} ${arg_PROPERTIES})
endfunction()

# Without unity, parsing GoogleMock again for each file would take most of the time.
function(use_precompiled_gmock target)
    if(NOT CMAKE_UNITY_BUILD)
        target_precompile_headers(${target} REUSE_FROM test_support)
    endif()
endfunction()

files_in(sources support/*.cpp)
add_library(test_support STATIC ${sources})
target_link_libraries(test_support PUBLIC GTest::gmock GTest::gtest ${libraries} lp55kit-fake)
if(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(test_support PRIVATE <gmock/gmock.h> <fmt/format.h>)
endif()
# A program can bring its own main(), and ccache cannot share files.cpp between checkouts.
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(support/files.cpp PROPERTIES
    COMPILE_DEFINITIONS LP55_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

if(NOT LP55_SANITIZE)
    # What is measured against a plain statement of the same thing gets no head start.
    files_in(baselines support/*interpreter.cpp)
    files_in(sources bench/*.cpp)
    set_source_files_properties(${sources} ${baselines} PROPERTIES
        COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON)
    add_executable(scene_frames EXCLUDE_FROM_ALL bench/frames/main.cpp)
    target_compile_options(scene_frames PRIVATE -O2)
    target_link_libraries(scene_frames lp55::scenes)
    find_package(benchmark QUIET)
    if(benchmark_FOUND)
        add_executable(benchmarks EXCLUDE_FROM_ALL ${sources})
        target_link_libraries(benchmarks test_support benchmark::benchmark)
        add_dependencies(benchmarks ${commands})
    else()
        message(STATUS "Left out: the benchmarks (missing: libbenchmark-dev)")
    endif()
endif()

# Linked into two programs: one gives it the fake sysfs, and the other a real kernel.
files_in(sources conformance/*_test.cpp)
add_library(on_either_driver OBJECT ${sources})
target_link_libraries(on_either_driver PUBLIC test_support)
use_precompiled_gmock(on_either_driver)

files_in(sources */*_test.cpp)
list(FILTER sources EXCLUDE REGEX "^(cli|conformance|kernel)/")
if(NOT LP55_EDITOR)
    list(FILTER sources EXCLUDE REGEX "^editor/")
endif()
lp55_tests(unit_tests ${sources} conformance/fake_rig.cpp $<TARGET_OBJECTS:on_either_driver>)
list_cases(unit_tests unit *)

files_in(sources cli/*.cpp)
lp55_tests(cli_tests ${sources})
add_executable(fake_peer cli/peers/fake_peer.cpp)
target_link_libraries(fake_peer lp55::dbus)
add_dependencies(cli_tests ${commands} fake_peer)
list_cases(cli_tests cli *)

add_test(NAME cli/check-includes COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/scripts/check-includes-test)
set_tests_properties(cli/check-includes PROPERTIES LABELS cli)

if(LP55_EDITOR)
    # A class at a time, since its cases share a browser.
    set(script ${CMAKE_CURRENT_SOURCE_DIR}/browser/browser_test.py)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${script})
    file(STRINGS ${script} classes REGEX "^class .*\\(PageTest\\)")
    list(TRANSFORM classes REPLACE "^class ([A-Za-z]+).*" "\\1")
    foreach(class ${classes})
        add_test(NAME browser/${class} COMMAND ${script} -v ${class})
        set_tests_properties(browser/${class} PROPERTIES LABELS browser
            SKIP_REGULAR_EXPRESSION "\nOK \\(skipped="
            ENVIRONMENT LP55_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
    endforeach()
endif()

# Known here too, so that scripts/lint can check it.
add_library(outside_project OBJECT EXCLUDE_FROM_ALL
    install/outside/alarm_test.cpp install/outside/main.cpp)
target_link_libraries(outside_project PRIVATE lp55kit-fake)
set_target_properties(outside_project PROPERTIES UNITY_BUILD OFF)

if(LP55_HARNESS)
    files_in(sources kernel/*_test.cpp)
    lp55_tests(kernel_tests ${sources} kernel/guest.cpp kernel/main.cpp kernel/worker.cpp
        $<TARGET_OBJECTS:on_either_driver>)
    add_executable(sysfs_stress kernel/sysfs_stress.cpp)
    target_link_libraries(sysfs_stress lp55::sysfs Threads::Threads)
    add_executable(usb_client kernel/usb_client.cpp)
    target_link_libraries(usb_client lp55::usb)
    add_dependencies(kernel_tests ${commands} sysfs_stress usb_client)

    # The quick guest gets the main job and the conformance suite, and the other gets everything.
    set(quick_suites QuickGuest MainJob MainJobOnStock HardwarePattern MulticolorPattern NewDevice)
    file(GLOB conformance_files conformance/*_test.cpp)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${conformance_files})
    foreach(file ${conformance_files})
        file(STRINGS ${file} cases REGEX "^TEST")
        list(TRANSFORM cases REPLACE "^[^(]*\\(([A-Za-z0-9]+).*" "\\1")
        list(APPEND quick_suites ${cases})
    endforeach()
    list(REMOVE_DUPLICATES quick_suites)
    list(JOIN quick_suites ".*:" quick_filter)
    list_cases(kernel_tests quick "${quick_filter}.*" EXTRA_ARGS --share-guest
        PROPERTIES ENVIRONMENT LP55_QUICK_GUEST=1)
    list_cases(kernel_tests kasan "*-QuickGuest.*" EXTRA_ARGS --share-guest
        PROPERTIES ENVIRONMENT LP55_QUICK_GUEST=0)

    set(guides tutorial boards breakout openwrt maemo-leste testing kernel-patches)
    list(TRANSFORM guides REPLACE ".+" "Documentation/\\0.md")
    foreach(page README.md ${guides})
        cmake_path(GET page STEM name)
        add_test(NAME manual/${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
            COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/manual/run-commands
                ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} ${page})
        set_tests_properties(manual/${name} PROPERTIES LABELS manual ENVIRONMENT LP55_QUICK_GUEST=1)
    endforeach()
endif()

add_subdirectory(fuzz EXCLUDE_FROM_ALL)
