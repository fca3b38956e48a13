// SPDX-License-Identifier: GPL-2.0-only
#include "harness/vm/guest_kernel.hpp"

#include "base/process.hpp"
#include "base/strings.hpp"
#include "harness/vm/helpers.hpp"

#include <unistd.h>

namespace lp55::harness {
namespace {

/// Runs one of the scripts in harness/kernel, each of which prints a folder.
std::string folder_from(std::vector<std::string> command) {
    command[0] = helper_path("harness/kernel/" + command[0]);
    Pipe output;
    ProcessOptions options;
    options.descriptors = {{STDOUT_FILENO, output.writing.get()}};
    Process script(command, options);
    output.writing = {};
    const auto folder = read_all(output.reading.get(), command[0], 4096);
    if (script.wait() != 0)
        throw Error(command[0] +
                    " failed; if a program is missing, install what the package "
                    "lp55kit-fakes suggests, or run 'scripts/packages vm' in the source");
    return std::string(trim(folder));
}

} // namespace

GuestKernel GuestKernel::standard() {
    return GuestKernel(folder_from({"build"}));
}

GuestKernel GuestKernel::from_tree(const std::string& tree) {
    return GuestKernel(folder_from({"build", tree}));
}

std::string GuestKernel::modules(fakes::DriverKind kind) const {
    return kind == fakes::DriverKind::stock ? folder_ + "/drivers/leds"
                                            : folder_from({"patched-modules", folder_});
}

} // namespace lp55::harness
