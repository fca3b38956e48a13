// SPDX-License-Identifier: GPL-2.0-only
#pragma once

/// The names on D-Bus.
namespace lp55::mce::names {

/// Where a method or a signal is.
struct Endpoint {
    const char* path;
    const char* interface;
};

inline constexpr const char* bus = "org.freedesktop.DBus";
inline constexpr Endpoint bus_requests{"/org/freedesktop/DBus", "org.freedesktop.DBus"};

inline constexpr const char* daemon = "org.lp55kit.Daemon";
inline constexpr Endpoint daemon_requests{"/org/lp55kit/Daemon", "org.lp55kit.Daemon"};

inline constexpr const char* mce = "com.nokia.mce";
inline constexpr Endpoint mce_requests{"/com/nokia/mce/request", "com.nokia.mce.request"};
inline constexpr Endpoint mce_signals{"/com/nokia/mce/signal", "com.nokia.mce.signal"};

inline constexpr const char* dsme = "com.nokia.dsme";
inline constexpr Endpoint dsme_requests{"/com/nokia/dsme/request", "com.nokia.dsme.request"};
inline constexpr Endpoint dsme_signals{"/com/nokia/dsme/signal", "com.nokia.dsme.signal"};

inline constexpr const char* upower = "org.freedesktop.UPower";
inline constexpr Endpoint upower_requests{"/org/freedesktop/UPower", "org.freedesktop.UPower"};

} // namespace lp55::mce::names
