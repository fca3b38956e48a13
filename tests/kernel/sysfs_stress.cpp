// SPDX-License-Identifier: GPL-2.0-only
// usage: sysfs_stress DEVICE COUNT
//
// Runs in the guest. Four writers make COUNT seeded random operations on the driver between them,
// and it prints how many of each kind succeeded. Failures are expected: the kernel is the judge.
#include "base/error.hpp"
#include "base/file.hpp"
#include "device/sysfs/sysfs.hpp"

#include <fmt/format.h>

#include <fcntl.h>
#include <map>
#include <mutex>
#include <random>
#include <sys/syscall.h>
#include <thread>
#include <unistd.h>

namespace {

using namespace lp55;

constexpr int writers = 4;
constexpr const char* driver = "/sys/bus/i2c/drivers/lp5523x/";
constexpr const char* firmware = "/sys/class/firmware/lp5523/";

class Writer {
public:
    Writer(std::string device, unsigned seed) : device_(std::move(device)), random_(seed) {}

    std::map<std::string, int> successes;

    void operate() {
        const auto engine = fmt::format("engine{}_", 1 + below(3));
        const auto led = fmt::format("leds/lp5523:{}/", pick({"r", "g", "b", "kb1"}));
        const unsigned choice = below(1000);
        if (choice < 3)
            attempt("unbind", [&] { rebind(); });
        else if (choice < 5)
            attempt("rmmod", [&] { reload(); });
        else if (choice < 15)
            attempt("firmware", [&] { send_firmware(); });
        else if (choice < 300)
            put("mode", engine + "mode",
                pick({"load", "run", "run", "disabled", "disabled", "banana"}));
        else if (choice < 450)
            put("load", engine + "load", program());
        else if (choice < 530)
            put("leds", engine + "leds", fmt::format("{:09b}", below(512)));
        else if (choice < 560)
            put("image", "program_memory", program());
        else if (choice < 600)
            put("start", engine + "start", std::to_string(below(20)));
        else if (choice < 650)
            put("run_engine", "run_engine", pick({"0", "1", "1"}));
        else if (choice < 700)
            put("trigger", led + "trigger", pick({"pattern", "pattern", "pattern", "none"}));
        else if (choice < 790)
            put("hw_pattern", led + "hw_pattern",
                fmt::format("0 {} 255 {}", below(900), below(900)));
        else if (choice < 850)
            put("value",
                pick({"variable_d", "master_fader1", "leds/lp5523:kb2/brightness",
                      "leds/lp5523:r/led_current"}),
                std::to_string(below(120)));
        else
            attempt("read", [&] {
                files_.read(device_ + "/" +
                            pick({"program_memory", "engine1_mode", "engine2_row", "engine1_ended",
                                  "engine3_start", "engine1_leds"}));
            });
    }

    /// Leaves the driver loaded and bound, whatever the others were doing.
    void restore() {
        attempt("insmod", [&] { insert_modules(); });
        attempt("bind", [&] { files_.write(std::string(driver) + "bind", name()); });
    }

private:
    unsigned below(std::size_t limit) { return static_cast<unsigned>(random_() % limit); }
    std::string pick(std::initializer_list<const char*> choices) {
        return choices.begin()[below(choices.size())];
    }
    std::string name() const { return device_.substr(device_.rfind('/') + 1); }

    void attempt(const char* kind, const std::function<void()>& operation) {
        try {
            operation();
            ++successes[kind];
        } catch (const Error&) {
            // While the driver is away, do not use up the operations in no time.
            if (!files_.exists(device_ + "/run_engine"))
                usleep(20'000);
        }
    }

    void put(const char* kind, const std::string& attribute, const std::string& value) {
        attempt(kind, [&] { files_.write(device_ + "/" + attribute, value); });
    }

    std::string program() {
        std::string hex = below(2) == 0 ? "9d80" : "";
        for (unsigned length = below(below(4) == 0 ? 100 : 16); length > 0; --length)
            hex += fmt::format("{:04x}", below(20) == 0 ? below(0x10000) : 0x4000 + below(0x1000));
        return hex + (below(20) == 0 ? "x" : "\n");
    }

    void rebind() {
        files_.write(std::string(driver) + "unbind", name());
        attempt("bind", [&] { files_.write(std::string(driver) + "bind", name()); });
    }

    void reload() {
        if (syscall(SYS_delete_module, "leds_lp5523", O_NONBLOCK) != 0)
            throw Error("rmmod");
        syscall(SYS_delete_module, "leds_lp55xx_common", O_NONBLOCK);
        attempt("insmod", [&] { insert_modules(); });
    }

    static void insert_modules() {
        const auto insert = [](const char* module) {
            const auto path = fmt::format("{}/{}.ko", std::getenv("LP55_MODULES"), module);
            return syscall(SYS_finit_module, open_file(path, O_RDONLY).get(), "", 0) == 0;
        };
        insert("leds-lp55xx-common");
        if (!insert("leds-lp5523"))
            throw Error("insmod");
    }

    /// One at a time, since a request that nobody answers would pin the module for ever.
    void send_firmware() {
        static std::mutex one_request;
        const std::lock_guard lock(one_request);
        files_.write(device_ + "/select_engine", std::to_string(1 + below(3)));
        // A request that comes just as another ends shares that one's data, and has no directory.
        while (!files_.exists(std::string(firmware) + "data") && is_request_pending())
            usleep(1000);
        files_.write(std::string(firmware) + "loading", "1");
        files_.write(std::string(firmware) + "data", program());
        files_.write(std::string(firmware) + "loading", "0");
        while (files_.exists(std::string(firmware) + "data"))
            usleep(1000);
    }

    /// It holds a reference to the common module, as each chip driver does.
    bool is_request_pending() {
        const std::string module = "/sys/module/leds_lp55xx_common/";
        const auto holders = static_cast<long>(files_.list(module + "holders").size());
        return std::stol(files_.read(module + "refcnt")) > holders;
    }

    std::string device_;
    std::mt19937 random_;
    SystemSysfs files_{"/sys"};
};

} // namespace

int main(int argc, char** argv) {
    if (argc != 3)
        return 2;
    const int each = std::stoi(argv[2]) / writers;
    std::vector<Writer> team;
    for (unsigned seed = 1; seed <= writers; ++seed)
        team.emplace_back(argv[1], seed);
    {
        std::vector<std::jthread> threads;
        threads.reserve(team.size());
        for (auto& writer : team)
            threads.emplace_back([&writer, each] {
                for (int i = 0; i < each; ++i)
                    writer.operate();
            });
    }
    team.front().restore();

    std::map<std::string, int> total{{"total", each * writers}};
    for (const auto& writer : team)
        for (const auto& [kind, count] : writer.successes)
            total[kind] += count;
    for (const auto& [kind, count] : total)
        fmt::print("{} {}\n", kind, count);
}
