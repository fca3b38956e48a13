// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55ctl/command.hpp"

#include "tools/cli/device_arguments.hpp"
#include "tools/cli/idle_options.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/cli/subcommand.hpp"
#include "tools/lp55ctl/actions.hpp"

namespace lp55 {

int run_lp55ctl(const std::vector<std::string>& words, const Host& host) {
    const cli::Command command{
        "lp55ctl",
        R"(Usage: lp55ctl [OPTION]... COMMAND [ARGUMENT]...
Inspect and control an LP55xx LED chip, and debug its programs.

To run without hardware, put 'lp55fake --' before the command, or 'lp55vm --usb --driver none --'
for I2C and USB.

Commands:
  list                      list the chips in sysfs and the USB bridges
  status                    show the engines, memory and LEDs, and why an LED may be off
  run [engineN]...          start stopped or ended engines together, and resume held ones
  stop [engineN]...         stop engines and turn off their LEDs; the programs stay loaded
  dump                      disassemble the chip's program memory
  verify [engineN] FILE...  compare program memory with files, specified as for lp55load
  set brightness LEDS N     set the level, 0 to 255 or N%; LEDS is all, or a list such as red,D1..D4
  set current LEDS MA       set the current in mA, up to the board's maximum
  set fader LEDS N|none     assign LEDs to master fader 1, 2 or 3, or to none
  set faderN LEVEL          dim the LEDs assigned to that fader; 255 is full brightness
  set dimming linear|log    select the dimming curve of an LP5521 or LP5562
  set d VALUE               set variable D, which programs read as rd
  selftest                  test for open and shorted LEDs

These commands require direct I2C access or a USB bridge:
  step engineN [COUNT]      single-step an engine by COUNT instructions (default: 1)
  watch                     monitor the program counters, variable A, LED mappings and levels
  wait [engineN]...         wait until an engine raises its interrupt
  temperature               measure the chip's temperature
  voltages                  measure the supply voltage, and the voltage of each LED while it is on
  conformance               reset the chip, and test the simulator's assumptions against it
)",
        cli::with_device_options(
            {{"restart", "",
              "allow running programs to be restarted in order to read memory, or erased by "
              "conformance"},
             {"for", "TIME",
              "the time limit for watch and wait (default: none), or for each step (default: "
              "3min)"},
             {"every", "TIME",
              "the polling interval for watch (default: 50ms) and wait (default: 10ms)"},
             {"all", "", "with dump, include the memory after the last word in use"},
             {"output,o", "FILE", "with dump, write to FILE, whose extension selects the format"},
             {"format,f", "FORMAT", "with dump, the output format: any that lp55asm writes"},
             cli::leds_option,
             cli::starts_option,
             cli::from_option,
             cli::name_option,
             cli::pattern_option,
             cli::section_option,
             cli::tolerance_option,
             {"json", "", "print the report as JSON"}}),
        R"(Examples:
  lp55ctl status
  lp55ctl verify engine1 prog.hex
  lp55ctl --device i2c:1:0x32 set current all 2.5
  lp55ctl --device usb:0x32 step engine1 4
  lp55fake -- lp55ctl status
)"};
    return cli::run(command, words, [&](const cli::Arguments& arguments) {
        using namespace ctl;
        const auto [action, rest] =
            cli::choose_subcommand<int (*)(Job&)>(arguments, {{"list", list},
                                                              {"status", status},
                                                              {"run", run},
                                                              {"stop", stop},
                                                              {"dump", dump},
                                                              {"verify", verify},
                                                              {"set", set},
                                                              {"selftest", self_test},
                                                              {"step", step},
                                                              {"watch", watch},
                                                              {"wait", wait},
                                                              {"temperature", temperature},
                                                              {"voltages", voltages},
                                                              {"conformance", test_model}});
        if (action != dump)
            cli::warn_of_idle(rest, {"all", "format", "output"}, "dump");
        if (action != verify)
            cli::warn_of_idle(rest, {"leds", "starts", "from", "pattern", "section", "tolerance"},
                              "verify");
        if (action != watch && action != ctl::wait && action != step)
            cli::warn_of_idle(rest, {"for", "every"}, "watch, wait and step");
        Job job(host, rest);
        return action(job);
    });
}

} // namespace lp55
