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
Look at an LP55xx chip, steer it, and debug its programs.

Commands:
  list                      the chips in sysfs, and the USB bridges
  status                    engines, memory, LEDs, and why an LED might be dark
  run [engineN]...          start stopped engines together, and let held ones go on
  stop [engineN]...         stop engines and put out their LEDs; the programs stay
  dump                      disassemble the chip's memory
  verify [engineN] FILE...  compare the chip with programs, given as to lp55load
  set brightness LEDS N     from 0 to 255; LEDS is a list such as r,g or D1,D5, or all
  set current LEDS MA       in milliamps, up to the board's maximum
  set fader LEDS N|none     put LEDs on master fader 1, 2 or 3, or take them off
  set faderN LEVEL          dim the LEDs that are on that fader; 255 is full
  set d VALUE               the variable that programs read as rd
  selftest                  look for open and shorted LEDs

Over I2C and USB also:
  step engineN [COUNT]      execute instructions one by one
  watch                     follow program counters, variable A, mappings and levels
  wait [engineN]...         until an engine raises its interrupt
  temperature               of the chip
  voltages                  of the supply, and of each LED when it is lit
  conformance               reset the chip, and put our model's guesses to it
)",
        cli::with_device_options(
            {{"restart", "",
              "running programs may be restarted to read memory, or lost to conformance"},
             {"for", "TIME", "how long to watch or wait (for ever), or to give a step (3min)"},
             {"every", "TIME", "how often to look, for watch (50ms) and wait (10ms)"},
             {"all", "", "for dump: also what lies after the last word in use"},
             {"output,o", "FILE", "for dump: where to write; its extension chooses the format"},
             {"format,f", "FORMAT", "for dump: any that lp55asm writes"},
             cli::leds_option,
             cli::starts_option,
             cli::from_option,
             cli::pattern_option,
             cli::section_option,
             {"json", "", "report in JSON"}}),
        R"(Examples:
  lp55ctl status
  lp55ctl verify engine1 prog.hex
  lp55ctl --device i2c:1:0x32 set current all 2.5
  lp55ctl --device usb:0x32 step engine1 4

With no hardware, put 'lp55fake --' before the command, or for I2C and USB
'lp55vm --usb --driver none --'.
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
            cli::warn_of_idle(command.name, rest, {"all", "format", "output"}, "dump");
        if (action != verify)
            cli::warn_of_idle(command.name, rest, {"leds", "starts", "from", "pattern", "section"},
                              "verify");
        if (action != watch && action != ctl::wait && action != step)
            cli::warn_of_idle(command.name, rest, {"for", "every"}, "watch, wait and step");
        Job job(host, rest);
        return action(job);
    });
}

} // namespace lp55
