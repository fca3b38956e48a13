// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55d/uevent_watch.hpp"

#include <linux/filter.h>
#include <linux/netlink.h>
#include <sys/socket.h>

#include <array>
#include <filesystem>

namespace lp55 {

UeventWatch::UeventWatch(std::string_view action) {
    if (const char* root = std::getenv("LP55_SYSFS");
        root != nullptr && std::string_view(root) != "/sys")
        return;
    socket_ = UniqueFd(socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC, NETLINK_KOBJECT_UEVENT));
    // An event begins with its action.
    std::uint32_t prefix = 0;
    for (const char c : action.substr(0, sizeof prefix))
        prefix = prefix << 8 | static_cast<unsigned char>(c);
    std::array<sock_filter, 4> only_action{
        {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0), BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, prefix, 0, 1),
         BPF_STMT(BPF_RET | BPF_K, ~0U), BPF_STMT(BPF_RET | BPF_K, 0)}};
    const sock_fprog filter{only_action.size(), only_action.data()};
    const sockaddr_nl from_kernel{AF_NETLINK, 0, 0, 1};
    if (setsockopt(fd(), SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof filter) != 0 ||
        bind(fd(), reinterpret_cast<const sockaddr*>(&from_kernel), sizeof from_kernel) != 0)
        socket_ = {};
}

bool UeventWatch::take_event_for(const std::string& path) const {
    const std::string event = read_some(fd());
    std::error_code is_gone;
    const std::string real = std::filesystem::canonical(path, is_gone);
    // Nothing can be read if events were lost.
    return is_gone || event.empty() ||
           "/sys" + event.substr(0, event.find('\0')).substr(event.find('@') + 1) == real;
}

bool UeventWatch::take_event_of(const std::string& subsystem) const {
    const std::string event = read_some(fd());
    return event.empty() || event.find("SUBSYSTEM=" + subsystem) != std::string::npos;
}

} // namespace lp55
