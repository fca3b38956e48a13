// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/direct/direct_device.hpp"
#include "host/host.hpp"
#include "tools/cli/command_line.hpp"

namespace lp55::ctl {

/// One command's arguments, and the device that they name.
class Job {
public:
    Job(const Host& its_host, const cli::Arguments& its_arguments)
        : host(its_host), arguments(its_arguments) {}

    const Host& host;
    const cli::Arguments& arguments;

    /// Opened when first asked for, so that wrong usage is told first.
    Device& device();
    /// Throws Unsupported if the device is behind a driver.
    DirectDevice& direct_device(std::string_view command);

    bool wants_json() const { return arguments.has("json"); }
    Restart restart() const;
    /// Throws UsageError, which shows `usage`, unless there are that many.
    std::vector<std::string> operands(std::size_t least, std::size_t most,
                                      std::string_view usage) const;
    /// The operands, all of which must be engines.
    std::vector<Engine> engines() const;
    /// Reads memory, and tells the user of any engine that it has restarted.
    Memory read_memory();

private:
    std::unique_ptr<Device> device_;
};

/// Tells the user of the engines that reading has restarted, and words the obstacle for them.
void report_on(Memory& memory);

Engine to_engine(const std::string& word);

} // namespace lp55::ctl
