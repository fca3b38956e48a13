// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55load/report.hpp"

#include "base/strings.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/cli/json.hpp"

#include <fmt/core.h>

namespace lp55 {
namespace {

using cli::Json;

Json driver_name(const Device& device) {
    return device.route() == Route::patched_driver ? Json("patched")
           : device.route() == Route::stock_driver ? Json("stock")
                                                   : Json();
}

std::string engine_line(const LoadedEngine& loaded, const Board& board) {
    return fmt::format("engine{}   {}: {}{}{}, LEDs {}\n", loaded.engine.number(),
                       printable(loaded.name), counted(loaded.words, "word"),
                       loaded.start ? fmt::format(" at 0x{:02x}", loaded.start->index()) : "",
                       loaded.has_row ? " and an LED row" : "", board.describe(loaded.leds));
}

std::string verification_text(const Device& device, const LoadReport& report) {
    switch (report.verification) {
    case Verification::done:
        return counted(report.words_verified, "word") + " read back from the chip";
    case Verification::impossible:
        return fmt::format(
            "nothing: could not verify, because the {} driver cannot read the chip back",
            device.chip().family == Family::lp5523 ? "stock" : device.chip().title);
    case Verification::skipped:
        break;
    }
    return "nothing (--no-verify)";
}

} // namespace

std::string load_report_text(const Device& device, const LoadReport& report,
                             const LoadOptions& options) {
    std::string text = fmt::format("device    {}\n", cli::describe(device));
    for (const auto& loaded : report.engines)
        text += engine_line(loaded, device.board());
    for (const Engine engine : report.left_running)
        text += fmt::format("engine{}   keeps running\n", engine.number());
    text +=
        fmt::format("memory    {} of {} words{}\n", report.words_used, device.chip().memory_words,
                    report.left_running.empty() ? "" : ", besides what keeps running");
    if (options.dry_run)
        return text + "state     unchanged (--dry-run)\n";
    return text + fmt::format("verified  {}\nstate     {}\n", verification_text(device, report),
                              report.started ? "running" : "disabled; 'lp55ctl run' starts it");
}

std::string load_report_json(const Device& device, const LoadReport& report,
                             const LoadOptions& options, const Diagnostics& findings) {
    Json engines = Json::array();
    for (const auto& loaded : report.engines)
        engines.push_back({{"engine", loaded.engine.number()},
                           {"file", loaded.name},
                           {"words", loaded.words},
                           {"start", loaded.start ? Json(loaded.start->index()) : Json()},
                           {"led_row", loaded.has_row},
                           {"leds", loaded.leds.digits()}});
    Json left_running = Json::array();
    for (const Engine engine : report.left_running)
        left_running.push_back(engine.number());

    Json warnings = report.warnings;
    for (const auto& finding : findings)
        warnings.push_back(finding.message);

    const Json json{{"device", device.name()},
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
                    {"warnings", warnings}};
    return cli::to_text(json);
}

} // namespace lp55
