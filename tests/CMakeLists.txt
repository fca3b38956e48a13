# SPDX-License-Identifier: GPL-2.0-only
find_package(GTest REQUIRED)

# Tests spend far longer being compiled than being run.
add_compile_options(-O0)
# GoogleTest's macros bring their own braces, and its matchers compare sizes with plain numbers.
add_compile_options(-Wno-dangling-else -Wno-sign-compare)

add_library(test_support STATIC support/files.cpp support/interpreter.cpp support/light.cpp
    support/main.cpp support/programs.cpp support/rig.cpp)
target_link_libraries(test_support PUBLIC GTest::gmock GTest::gtest lp55::fake_sysfs lp55::formats)
target_compile_definitions(test_support PRIVATE LP55_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

if(NOT LP55_SANITIZE)
    find_package(benchmark REQUIRED)
    add_executable(benchmarks bench/sim_bench.cpp)
    target_link_libraries(benchmarks test_support benchmark::benchmark lp55::check lp55::preview)
    # The simulator is measured against the interpreter, so that gets the same optimisation.
    set_source_files_properties(bench/sim_bench.cpp support/interpreter.cpp
        PROPERTIES COMPILE_OPTIONS -O2)
endif()

function(lp55_tests name)
    cmake_parse_arguments(arg "" "" "SOURCES;USES" ${ARGN})
    add_executable(${name} ${arg_SOURCES})
    target_link_libraries(${name} PRIVATE ${arg_USES} test_support)
    add_test(NAME ${name} COMMAND ${name})
endfunction()

# Linked into two programs: one gives it the fake sysfs, and the other a real kernel.
add_library(conformance OBJECT
    conformance/any_driver_test.cpp
    conformance/fault_test.cpp
    conformance/loader_test.cpp
    conformance/shared_memory_test.cpp
    conformance/stock_driver_test.cpp
    conformance/traffic_test.cpp)
target_link_libraries(conformance PUBLIC test_support)

lp55_tests(unit_tests
    SOURCES
        assembler/assembler_test.cpp
        base/base_test.cpp
        check/check_test.cpp
        conformance/fake_rig.cpp
        device/discovery_test.cpp
        fakes/fake_bus_test.cpp
        fakes/lp5523_test.cpp
        formats/formats_test.cpp
        isa/instruction_test.cpp
        kmod/pattern_test.cpp
        kmod/planner_test.cpp
        preview/preview_test.cpp
        program/program_test.cpp
        sim/machine_test.cpp
        sim/simulate_test.cpp
    USES conformance lp55::check lp55::preview)

lp55_tests(cli_tests
    SOURCES cli/lp55asm_test.cpp cli/lp55fake_test.cpp cli/lp55load_test.cpp cli/lp55sim_test.cpp)
add_dependencies(cli_tests lp55asm lp55fake lp55load lp55sim)

if(LP55_HARNESS)
    lp55_tests(kernel_tests
        SOURCES
            kernel/fake_agreement_test.cpp
            kernel/guest.cpp
            kernel/hw_pattern_test.cpp
            kernel/lp55vm_test.cpp
            kernel/main_job_test.cpp
            kernel/other_chips_test.cpp
            kernel/robustness_test.cpp
            kernel/same_light_test.cpp
        USES conformance lp55::vm)
    add_executable(sysfs_stress kernel/sysfs_stress.cpp)
    target_link_libraries(sysfs_stress lp55::device Threads::Threads)
    add_dependencies(kernel_tests lp55load lp55vm sysfs_stress)
endif()
