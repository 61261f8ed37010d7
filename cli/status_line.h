#pragma once

#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <string>
#include <utility>

namespace qdlab {

// One line on standard error about work that takes long: redrawn on a terminal, and repeated now
// and then in a log.
class StatusLine {
 public:
  // Work that is over within `quiet` leaves nothing in a log.
  explicit StatusLine(std::chrono::seconds quiet)
      : due_(Clock::now() + (terminal_ ? kRedraw : quiet)) {}
  StatusLine(const StatusLine&) = delete;
  StatusLine& operator=(const StatusLine&) = delete;
  ~StatusLine() { Clear(); }

  // Does nothing if the last line is too recent.
  void Show(const std::string& line) {
    if (Clock::now() < due_) return;
    due_ = Clock::now() + (terminal_ ? kRedraw : kRepeat);
    // Not fmt::print, which would throw if the log's disk has filled.
    std::fprintf(stderr, terminal_ ? "\r%s\033[K" : "%s\n", line.c_str());
    drawn_ = terminal_;
  }

  void Clear() {
    if (std::exchange(drawn_, false)) std::fputs("\r\033[K", stderr);
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kRedraw{200};
  static constexpr std::chrono::seconds kRepeat{10};

  const bool terminal_ = isatty(STDERR_FILENO) != 0;
  Clock::time_point due_;
  bool drawn_ = false;
};

}  // namespace qdlab
