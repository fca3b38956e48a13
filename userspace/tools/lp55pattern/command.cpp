// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55pattern/command.hpp"

#include "tools/cli/device_arguments.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/cli/subcommand.hpp"
#include "tools/lp55pattern/actions.hpp"

namespace lp55 {

int run_lp55pattern(const std::vector<std::string>& words, const Host& host) {
    std::vector<cli::Option> options{
        {"file", "PATH", "the mce.ini, which is read with its overlays (/etc/mce/mce.ini)"},
        {"section", "NAME",
         "a group's name, or N900, N950, N810, N9 or N800; by default the first "
         "of those that the file has, or for check and gallery all"},
        {"for", "TIME", "how long to try or to picture a pattern"},
        {"output,o", "FILE", "for gallery: an .svg or .html file, in place of the terminal"},
        {"priority", "N", "for add, with programs: 0 comes first (30)"},
        {"screen-on", "N", "likewise: when it may show, from 0 to 5 (1)"},
        {"timeout", "SECONDS", "likewise: how long it shows (0, until dismissed)"},
        cli::leds_option,
        cli::starts_option,
        cli::from_option,
        {"session", "", "reach lp55d on the session bus"},
        {"json", "", "report in JSON"}};
    const auto for_device = cli::with_device_options({});
    options.insert(options.end(), for_device.begin(), for_device.end());
    const cli::Command command{"lp55pattern",
                               R"(Usage: lp55pattern [OPTION]... COMMAND [ARGUMENT]...
See, check and edit the LED patterns in mce.ini, and steer lp55d.

Commands:
  list
  show NAME                   its summary and disassembly
  try NAME                    play it on the device for a while
  gallery                     a picture of every pattern
  check                       what MCE would reject or drop, and mistakes in the programs

  add NAME VALUE              VALUE is what follows the '='; what it replaces is remembered
  add NAME [engineN] FILE...  make the value from programs, given as to lp55load
  remove NAME                 and bring back what it replaced
  add_vibra NAME VALUE
  remove_vibra NAME

  activate NAME...            these four talk to lp55d
  deactivate NAME...
  status
  set display on|dimmed|off, set state user|actdead, set led on|off, set keyboard LEVEL
)",
                               options,
                               R"(Examples:
  lp55pattern check
  lp55pattern --file mce.ini show PatternBatteryFull
  lp55pattern add PatternMine '30;1;0;g;9d8040ff7e0040007e000000;9d800000'
  lp55pattern add PatternMine engine1 blink.src --leds r,g --priority 25
  lp55pattern activate PatternCommunicationSMS

It can also be called as mceledpattern.
)"};
    return cli::run(command, words, [&](const cli::Arguments& arguments) {
        namespace commands = pattern_commands;
        const auto [action, rest] =
            cli::choose_subcommand<int (*)(const cli::Arguments&, const Host&)>(
                arguments, {{"list", commands::list},
                            {"show", commands::show},
                            {"try", commands::try_out},
                            {"gallery", commands::gallery},
                            {"check", commands::check},
                            {"add", commands::add},
                            {"remove", commands::remove},
                            {"add_vibra", commands::add_vibra},
                            {"remove_vibra", commands::remove_vibra},
                            {"activate", commands::activate},
                            {"deactivate", commands::deactivate},
                            {"status", commands::status},
                            {"set", commands::set}});
        return action(rest, host);
    });
}

} // namespace lp55
