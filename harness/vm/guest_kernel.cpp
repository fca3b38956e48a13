// SPDX-License-Identifier: GPL-2.0-only
#include "harness/vm/guest_kernel.hpp"

#include "base/process.hpp"
#include "base/strings.hpp"
#include "harness/vm/helpers.hpp"

#include <unistd.h>

namespace lp55::harness {
namespace {

/// Runs one of the scripts in harness/kernel, each of which prints a directory.
std::string directory_from(std::vector<std::string> command) {
    command[0] = helper_path("harness/kernel/" + command[0]);
    Pipe output;
    ProcessOptions options;
    options.descriptors = {{STDOUT_FILENO, output.writing.get()}};
    Process script(command, options);
    output.writing = {};
    const auto directory = read_all(output.reading.get(), command[0], 4096);
    if (script.wait() != 0)
        throw Error(command[0] +
                    " failed; if a program is missing, install the packages that lp55kit-fakes "
                    "suggests, or run 'scripts/packages vm' in the source tree");
    return std::string(trim(directory));
}

std::vector<std::string> build_command(GuestKernel::Flavour flavour) {
    if (flavour == GuestKernel::Flavour::quick)
        return {"build", "--quick"};
    return {"build"};
}

} // namespace

GuestKernel GuestKernel::standard(Flavour flavour) {
    return GuestKernel(directory_from(build_command(flavour)));
}

GuestKernel GuestKernel::from_tree(const std::string& tree, Flavour flavour) {
    auto command = build_command(flavour);
    command.push_back(tree);
    return GuestKernel(directory_from(command));
}

std::string GuestKernel::modules(fakes::DriverKind kind) const {
    return kind == fakes::DriverKind::stock ? directory_ + "/drivers/leds"
                                            : directory_from({"patched-modules", directory_});
}

} // namespace lp55::harness
