# SPDX-License-Identifier: GPL-2.0-only
find_package(GTest REQUIRED)

# Tests spend far longer being compiled than being run.
add_compile_options(-O0)
# GoogleTest's macros bring their own braces, and its matchers compare sizes with plain numbers.
add_compile_options(-Wno-dangling-else -Wno-sign-compare)

get_property(libraries GLOBAL PROPERTY lp55_libraries)
get_property(commands GLOBAL PROPERTY lp55_commands)

# A test file is found by its folder, is compiled with the others there, and can use any library.
# Where two files want the same name for different things, each takes a namespace named after it.
function(files_in result)
    file(GLOB found CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
    foreach(file ${found})
        cmake_path(GET file PARENT_PATH folder)
        set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${folder})
    endforeach()
    set(${result} ${found} PARENT_SCOPE)
endfunction()

function(lp55_tests name)
    add_executable(${name} ${ARGN})
    target_link_libraries(${name} PRIVATE test_support)
    set_target_properties(${name} PROPERTIES UNITY_BUILD_MODE GROUP)
    add_test(NAME ${name} COMMAND ${name})
endfunction()

files_in(sources support/*.cpp)
add_library(test_support STATIC ${sources})
target_link_libraries(test_support PUBLIC GTest::gmock GTest::gtest ${libraries} lp55kit-fake)
# The one is not linked into the benchmarks, and the other cannot be shared between checkouts.
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(support/files.cpp PROPERTIES
    COMPILE_DEFINITIONS LP55_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

if(NOT LP55_SANITIZE)
    find_package(benchmark REQUIRED)
    files_in(sources bench/*.cpp)
    add_executable(benchmarks ${sources})
    target_link_libraries(benchmarks test_support benchmark::benchmark)
    add_dependencies(benchmarks ${commands})
    # What is measured against a plain statement of the same thing gets no head start.
    files_in(baselines support/*interpreter.cpp)
    set_source_files_properties(${sources} ${baselines} PROPERTIES COMPILE_OPTIONS -O2)
endif()

# Linked into two programs: one gives it the fake sysfs, and the other a real kernel.
files_in(sources conformance/*_test.cpp)
add_library(on_either_driver OBJECT ${sources})
target_link_libraries(on_either_driver PUBLIC test_support)

files_in(sources */*_test.cpp)
list(FILTER sources EXCLUDE REGEX "^(cli|conformance|kernel)/")
lp55_tests(unit_tests ${sources} conformance/fake_rig.cpp $<TARGET_OBJECTS:on_either_driver>)

files_in(sources cli/*.cpp)
lp55_tests(cli_tests ${sources})
add_executable(fake_peer cli/peers/fake_peer.cpp)
target_link_libraries(fake_peer lp55::dbus)
add_dependencies(cli_tests ${commands} fake_peer)

# Built here too, so that the warnings and the linters see it.
add_library(outside_project OBJECT install/outside/alarm_test.cpp install/outside/main.cpp)
target_link_libraries(outside_project PRIVATE lp55kit-fake)
set_target_properties(outside_project PROPERTIES UNITY_BUILD OFF)

if(LP55_HARNESS)
    files_in(sources kernel/*_test.cpp)
    lp55_tests(kernel_tests ${sources} kernel/guest.cpp $<TARGET_OBJECTS:on_either_driver>)
    add_executable(sysfs_stress kernel/sysfs_stress.cpp)
    target_link_libraries(sysfs_stress lp55::device Threads::Threads)
    add_executable(usb_client kernel/usb_client.cpp)
    target_link_libraries(usb_client lp55::usb)
    add_dependencies(kernel_tests ${commands} sysfs_stress usb_client)
endif()

add_subdirectory(fuzz)
