// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55pattern/command.hpp"

#include "tools/cli/device_arguments.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/cli/subcommand.hpp"
#include "tools/lp55pattern/actions.hpp"

namespace lp55 {

int run_lp55pattern(const std::vector<std::string>& words, const Host& host) {
    std::vector<cli::Option> options{
        {"file", "PATH",
         "the mce.ini file to use, together with its overlays (default: /etc/mce/mce.ini)"},
        {"section", "NAME",
         "the section to use: a group name, or N900, N950, N810, N9 or N800 (default: the first of "
         "these in the file; check and gallery use all)"},
        {"for", "TIME", "how long to play or draw a pattern"},
        {"output,o", "FILE",
         "with gallery, write an .svg or .html file instead of drawing in the terminal"},
        {"priority", "N",
         "with add and program files, the pattern's priority; 0 is the highest (default: 30)"},
        {"screen-on", "N",
         "with add and program files, the ScreenOn policy from 0 to 5, which says in which display "
         "states the pattern is shown (default: 1)"},
        {"timeout", "SECONDS",
         "with add and program files, how long the pattern is shown (default: 0, until it is "
         "deactivated)"},
        cli::leds_option,
        cli::starts_option,
        cli::from_option,
        cli::name_option,
        cli::tolerance_option,
        {"session", "", "connect to lp55d on the D-Bus session bus instead of the system bus"},
        {"json", "", "print the report as JSON"}};
    const auto for_device = cli::with_device_options({});
    options.insert(options.end(), for_device.begin(), for_device.end());
    const cli::Command command{"lp55pattern",
                               R"(Usage: lp55pattern [OPTION]... COMMAND [ARGUMENT]...
View, check and edit the LED notification patterns in mce.ini, and control the lp55d daemon.
This command is also installed as mceledpattern.

Commands:
  list                        list the patterns
  show NAME                   show a pattern's summary and disassembly
  try NAME                    play a pattern on the device for a limited time
  gallery                     draw a picture of every pattern
  check                       report what MCE would reject or ignore, and errors in the programs

  add NAME VALUE              add or replace a pattern; VALUE is the text after the '='
  add NAME [engineN] FILE...  add a pattern built from programs, specified as for lp55load
  remove NAME                 remove an added pattern, and restore the one that it replaced
  add_vibra NAME VALUE        add or replace a vibrator pattern
  remove_vibra NAME           remove an added vibrator pattern

These commands require a running lp55d:
  activate NAME...            activate patterns
  deactivate NAME...          deactivate patterns
  status                      show the daemon's state and the active patterns
  set display on|dimmed|off   set the display state
  set state user|actdead      set the system state
  set led on|off              enable or disable the notification LED
  set keyboard LEVEL          set the keyboard backlight level, from 0 to 255
)",
                               options,
                               R"(Examples:
  lp55pattern check
  lp55pattern --file mce.ini show PatternBatteryFull
  lp55pattern add PatternMine '30;1;0;g;9d8040ff7e0040007e000000;9d800000'
  lp55pattern add PatternMine engine1 blink.src --leds r,g --priority 25
  lp55pattern activate PatternCommunicationSMS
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
