# SPDX-License-Identifier: GPL-2.0-only
lp55_library(sim
    SOURCES cycle.cpp execute.cpp machine.cpp run.cpp simulate.cpp step_limit.cpp trace.cpp
    USES lp55::program)

if(LP55_SANITIZE)
    # The long tests spend most of their time here.
    target_compile_options(lp55_sim PRIVATE -O2)
else()
    # The inner loop is over three engines. Unrolled, it is a good deal faster.
    target_compile_options(lp55_sim PRIVATE $<$<CONFIG:Release>:-O3>)
endif()
