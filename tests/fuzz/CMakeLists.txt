# SPDX-License-Identifier: GPL-2.0-only
# Without LP55_FUZZ the targets are only compiled, which keeps them before -Werror and clang-tidy.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(REMOVE_ITEM sources fmt_for_clang.cpp)
if(NOT LP55_HARNESS)
    list(REMOVE_ITEM sources vhost.cpp)
endif()
add_library(fuzz_targets OBJECT ${sources})
target_link_libraries(fuzz_targets PUBLIC
    lp55::chains lp55::fake_bridge lp55::formats lp55::matrix lp55::pattern_check
    lp55::pattern_editor lp55::pattern_value lp55::recording lp55::scenes lp55_kernel_planner
    $<TARGET_NAME_IF_EXISTS:lp55_vhost>)
target_compile_definitions(fuzz_targets PRIVATE LP55_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# It is the coverage of the code under test that should steer.
target_compile_options(fuzz_targets PRIVATE $<$<BOOL:${LP55_FUZZ}>:-fno-sanitize=fuzzer-no-link>)

if(LP55_FUZZ)
    add_executable(fuzzer fmt_for_clang.cpp)
    target_link_libraries(fuzzer PRIVATE fuzz_targets)
    target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
endif()
