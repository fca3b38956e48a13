# SPDX-License-Identifier: GPL-2.0-only
lp55_library(sim
    SOURCES cycle.cpp execute.cpp machine.cpp run.cpp simulate.cpp step_limit.cpp trace.cpp
    USES lp55::program)

# The inner loop is over three engines. Unrolled, it is a good deal faster.
target_compile_options(lp55_sim PRIVATE $<$<AND:$<CONFIG:Release>,$<NOT:$<BOOL:${LP55_SANITIZE}>>>:-O3>)
