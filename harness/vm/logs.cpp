// SPDX-License-Identifier: GPL-2.0-only
#include "harness/vm/logs.hpp"

#include "base/strings.hpp"

#include <fcntl.h>
#include <filesystem>

namespace lp55::harness {

Logs::Logs(const std::string& folder)
    : folder_(folder.empty() ? make_temporary_folder("lp55vm") : folder), keep_(!folder.empty()) {
    std::filesystem::create_directories(folder_);
    console_ = open_file(folder_ + "/console.log", O_WRONLY | O_CREAT | O_TRUNC);
    bus_ = open_file(folder_ + "/bus.log", O_WRONLY | O_CREAT | O_TRUNC);
}

Logs::~Logs() {
    std::error_code ignored;
    if (!keep_)
        std::filesystem::remove_all(folder_, ignored);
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
    if (!panic_ && message.starts_with("Kernel panic"))
        panic_ = message;
    for (const auto* marker : {"WARNING:", "BUG:", "Oops", "kernel BUG", "INFO: trying", "UBSAN:"})
        if (!warning_ && message.starts_with(marker))
            warning_ = message;
}

} // namespace lp55::harness
