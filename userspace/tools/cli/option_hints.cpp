// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/option_hints.hpp"

#include <fmt/format.h>

namespace lp55::cli {
namespace {

/// {0} is the library's hint, and {1} its suggested value. Null where the hint needs no option.
const char* option_hint(const Problem& problem) {
    using enum Diag;
    switch (problem.code) {
    case ambiguous_starts:
        return "specify them with --starts";
    case compiled_too_long:
        return "shorten the program, or increase --tolerance";
    case current_limit_unknown:
        return "use --max-current if the LED is rated for more";
    case driver_owns_address:
        return "use --device {1}, unbind the driver, or use --force";
    case empty_led_row:
        return "reload it with --leds";
    case exceeds_stock_slot:
        if (problem.suggested_value.empty())
            return nullptr;
        return "shrink it with lp55cc or a larger tolerance, or install the patched driver, which "
               "can use all 96 words; alternatively, use direct I2C access (--device {1}, with "
               "the driver unbound or --force) or a USB bridge";
    case gallery_too_large:
        return "select one section with --section";
    case hidden_by_overlay:
        return problem.hint.empty() ? nullptr : "add the pattern to that overlay with --file";
    case leds_ignored:
        return problem.hint.empty() ? "omit --leds"
                                    : "begin the program with mux_map_next (9d80), or omit --leds";
    case maybe_other_chip:
        return "if so, use --chip lp5521 or --chip lp5562";
    case missing_resource:
        return "specify its directory with --resources";
    case needs_driver_or_i2c:
        return "alternatively, use direct I2C access (--device {1}, with the driver unbound or "
               "--force) or a USB bridge";
    case needs_engine:
        return "write 'engine1 {1}' to load it into one engine, or use --starts";
    case needs_i2c:
    case unsafe_self_test:
        return "use direct I2C access (--device {1}, with the driver unbound or --force) or a USB "
               "bridge";
    case needs_program_name:
        return "select one with --name, as in '--name {1}'";
    case needs_restart:
        return "{0}, or use --restart";
    case no_driver:
        return problem.suggested_value.empty() ? nullptr
                                               : "{0}; or use direct I2C access, with --device {1}";
    case no_led_mapped:
        return problem.hint.empty()
                   ? nullptr
                   : "map LEDs first, with mux_sel, a mux table, or mux_map_next (9d80) and --leds";
    case no_leds_chosen:
        return "select LEDs with --leds";
    case no_light:
        return problem.hint.empty() ? nullptr
                                    : "{0}, with 'lp55ctl set d' or 'lp55sim --variable-d'";
    case overcurrent:
        return "{0}; or use --allow-overcurrent, which can destroy the LEDs";
    case preview_cut_short:
        return "increase --for";
    case preview_too_long:
        return "reduce --for";
    case recording_too_long:
        return "reduce --for, --fps or the size";
    case recording_unmatched:
        return "increase --tolerance";
    case several_chips:
        return "select one with --device: {1}";
    case starts_on_table:
        return problem.hint.empty() ? nullptr
                                    : "if the mux tables come first, add a .segment after them in "
                                      "source, or for other formats use --starts {1}";
    case table_not_set_up:
        return "to use the LED row that the Linux driver provides, specify the program as '{1} "
               "FILE --leds LEDS'";
    case starts_assumed:
        return "use --starts to override this";
    case time_unit_assumed:
        return "use --times {1} to override this";
    case too_many_steps:
        return "reduce --for or --at, or use --no-limit";
    case unrated_overcurrent:
        return "specify the LEDs' rating with --max-current; or {0}; or use --allow-overcurrent, "
               "which can destroy the LEDs";
    case wrong_chip:
        return "specify the chip with --chip";
    default:
        return nullptr;
    }
}

} // namespace

Problem with_option_hints(Problem problem) {
    // A hint that names an option has been here before, or is a command's own.
    if (const char* hint = option_hint(problem);
        hint != nullptr && problem.hint.find("--") == std::string::npos)
        problem.hint = fmt::format(fmt::runtime(hint), problem.hint, problem.suggested_value);
    return problem;
}

Diagnostics with_option_hints(Diagnostics diagnostics) {
    for (Problem& problem : diagnostics)
        problem = with_option_hints(problem);
    return diagnostics;
}

} // namespace lp55::cli
