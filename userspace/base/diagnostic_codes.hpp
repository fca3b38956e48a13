// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <string>

// Documentation/json.md explains each code. Scripts rely on the names, so a released one
// keeps its name and its meaning.
// clang-format off
#define LP55_DIAGNOSTIC_CODES(X) \
    X(failed) X(usage) X(system_error) X(permission_denied) X(unsupported) X(limit_exceeded) \
    X(missing_tool) X(option_ignored) X(information) X(invalid_colour) X(invalid_current) \
    X(invalid_level) X(invalid_time) X(invalid_led_list) X(current_rounded) X(unknown_led) \
    X(unknown_board) X(unknown_chip) X(invalid_device_tree) X(no_chip_in_tree) \
    X(chip_not_on_board) X(wrong_board) X(syntax_error) X(too_many_errors) X(unknown_format) \
    X(empty_program) X(incomplete_word) X(intel_hex) X(failed_listing) X(several_programs) \
    X(needs_engine) X(needs_led_row) X(invalid_start) X(format_loses_starts) \
    X(unknown_instruction) X(wrong_dialect) X(too_many_segments) X(invalid_name) \
    X(undefined_name) X(redefinition) X(invalid_number) X(invalid_expression) X(out_of_range) \
    X(time_rounded) X(read_only_variable) X(not_on_this_chip) X(program_too_long) \
    X(table_out_of_reach) X(compiled_too_long) X(cost_of_line) X(misplaced_statement) \
    X(wrong_argument_count) X(led_has_no_colour) X(unknown_fade_level) X(too_few_engines) \
    X(too_few_registers) X(compiler_fault) X(deadlock) X(waits_for_ever) X(waits_for_own_pulse) \
    X(chase_has_one_step) \
    X(no_led_mapped) X(no_light) X(led_conflict) X(engines_drift) X(starts_on_table) \
    X(runs_into_code) X(runs_into_table) X(invalid_instruction) X(zero_step_time) \
    X(no_such_output) X(jump_out_of_range) X(row_out_of_range) X(row_holds_instruction) \
    X(table_not_set_up) X(table_ends_before_start) X(unreachable_code) X(relies_on_assumption) \
    X(unproven) X(too_many_steps) X(preview_too_long) X(no_device) X(no_driver) X(several_chips) \
    X(several_bridges) X(no_hardware) X(probe_failed) X(driver_owns_address) \
    X(driver_would_crash) X(chip_not_answering) X(wrong_chip) X(unreliable_bus) X(bus_error) \
    X(device_error) X(needs_i2c) X(needs_driver_or_i2c) X(exceeds_stock_slot) X(no_room) \
    X(program_evicted) X(verification_failed) X(no_program) X(engine_busy) \
    X(engine_left_in_load) X(needs_restart) X(engines_restarted) X(other_engines_stopped) \
    X(stopped_program_unknown) X(fixed_output) X(engine_order_differs) \
    X(kernel_loads_wrong_engine) X(unsafe_self_test) X(chip_in_standby) X(needs_external_clock) \
    X(no_leds_chosen) X(empty_led_row) X(leds_ignored) X(led_dark) X(led_unidentified) \
    X(unlisted_output) X(kernel_trigger) X(current_too_high) X(current_limit_unknown) \
    X(overcurrent) X(unrated_overcurrent) X(led_overdriven) X(current_lowered) \
    X(invalid_key_file) X(wrong_encoding) X(invisible_character) X(misspelled_name) \
    X(unknown_section) X(no_pattern_list) X(needs_pattern_name) X(undefined_pattern) \
    X(unlisted_pattern) X(malformed_pattern) X(doubtful_field) X(malformed_rule) \
    X(extended_pattern) X(hidden_by_overlay) X(pattern_not_ours) X(cannot_edit) \
    X(patterns_not_simulated) X(gallery_too_large) X(daemon_trouble) X(invalid_json) \
    X(unknown_view) X(unknown_property) X(missing_property) X(invalid_property) \
    X(invalid_animation) X(missing_resource) X(unknown_font) X(time_unit_assumed) \
    X(recording_too_long) X(invalid_image) X(incomplete_frame) X(daemon_not_running) X(timed_out) \
    X(unrecognised_file) X(needs_program_name) X(unresolved_conditional) X(starts_assumed) \
    X(ambiguous_starts) X(incomplete_listing) X(label_as_value) X(missing_binary_suffix) \
    X(maybe_other_chip) X(preview_cut_short) X(moves_mux_table) X(no_programs_checked) \
    X(invalid_csv) X(not_periodic) X(needs_input) X(signal_lost) X(leds_moved) X(recording_unmatched)
// clang-format on

namespace lp55 {

enum class Diag : std::uint16_t {
#define LP55_ENUMERATOR(name) name,
    LP55_DIAGNOSTIC_CODES(LP55_ENUMERATOR)
#undef LP55_ENUMERATOR
};

/// The code as users see it: "unknown-led".
std::string to_string(Diag code);

} // namespace lp55
