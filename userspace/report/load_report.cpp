// SPDX-License-Identifier: GPL-2.0-only
#include "report/load_report.hpp"

#include "check/check.hpp"

#include <algorithm>

namespace lp55 {
namespace {

Json driver_name(const Device& device) {
    return device.route() == Route::patched_driver ? Json("patched")
           : device.route() == Route::stock_driver ? Json("stock")
                                                   : Json();
}

} // namespace

Diagnostics check_before_loading(Device& device, ProgramSet programs) {
    // Loading should not keep a phone waiting for a proof.
    constexpr std::size_t budget = 200'000;
    for (Assignment& each : programs.assignments)
        if (!each.leds && each.program.reads_row)
            each.leds = device.status().engines[each.engine].leds.value_or(LedMask::all());
    const Board board = by_engine(device.board(), device.chip(), device.board_context().order);
    auto findings = check({lay_out(programs), 0, {}}, board, budget).findings;
    for (auto& finding : findings)
        finding.severity = std::min(finding.severity, Severity::warning);
    return findings;
}

Json load_report_json(const Device& device, const LoadReport& report, const LoadOptions& options,
                      const Diagnostics& findings) {
    Json engines = Json::array();
    for (const auto& loaded : report.engines)
        engines.push_back(
            Json::object({{"engine", loaded.engine.number()},
                          {"file", loaded.name},
                          {"words", loaded.words},
                          {"start", loaded.start ? Json(loaded.start->index()) : Json()},
                          {"led_row", loaded.has_row},
                          {"leds", loaded.leds.digits()}}));
    Json left_running = Json::array();
    for (const Engine engine : report.left_running)
        left_running.push_back(engine.number());

    Json warnings = Json::array(report.warnings, [](const Problem& each) { return each.text(); });
    for (const auto& finding : findings)
        warnings.push_back(finding.text());

    return Json::object({{"device", device.name()},
                         {"chip", device.chip().name},
                         {"driver", driver_name(device)},
                         {"route", to_string(device.route())},
                         {"engines", engines},
                         {"left_running", left_running},
                         {"words_used", report.words_used},
                         {"words_total", device.chip().memory_words},
                         {"verified", report.verification == Verification::done},
                         {"words_verified", report.words_verified},
                         {"running", report.started},
                         {"dry_run", options.dry_run},
                         {"warnings", warnings}});
}

} // namespace lp55
