// SPDX-License-Identifier: GPL-2.0-only
#include "harness/vm/logs.hpp"

#include "base/strings.hpp"

#include <fcntl.h>
#include <filesystem>

namespace lp55::harness {

Logs::Logs(const std::string& directory)
    : directory_(directory.empty() ? make_temporary_directory("lp55vm") : directory),
      keep_(!directory.empty()) {
    std::filesystem::create_directories(directory_);
    console_ = open_file(directory_ + "/console.log", O_WRONLY | O_CREAT | O_TRUNC);
    bus_ = open_file(directory_ + "/bus.log", O_WRONLY | O_CREAT | O_TRUNC);
}

Logs::~Logs() {
    std::error_code ignored;
    if (!keep_)
        std::filesystem::remove_all(directory_, ignored);
}

void Logs::add_console(std::string_view text) {
    write_all(console_.get(), "console.log", text);
    for (const char c : text) {
        if (c == '\n')
            examine(trim(std::exchange(unfinished_line_, "")));
        else
            unfinished_line_ += c;
    }
}

void Logs::add_bus(std::string_view text) const {
    write_all(bus_.get(), "bus.log", text);
}

void Logs::examine(std::string_view line) {
    // The kernel's lines begin with "[seconds] ".
    const auto stamp_end = line.find("] ");
    const auto message = stamp_end == std::string_view::npos ? line : line.substr(stamp_end + 2);
    // A driver's begin with "lp5523x 0-0032: ".
    auto rest = message;
    const bool is_ours = take_token(rest).starts_with("lp");
    if (const auto device = take_token(rest); is_ours && device.ends_with(':'))
        device_messages_[std::string(device.substr(0, device.size() - 1))] = trim(rest);
    if (!panic_ && message.starts_with("Kernel panic"))
        panic_ = message;
    for (const auto* marker : {"WARNING:", "BUG:", "Oops", "kernel BUG", "INFO: trying", "UBSAN:"})
        if (!warning_ && message.starts_with(marker))
            warning_ = message;
}

} // namespace lp55::harness
