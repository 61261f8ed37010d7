#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace qdlab {

// Misuse by the caller or a fault in a user's file. The message names the field, value and rule.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The candidate that `name` most likely misspells; empty if none is close.
[[nodiscard]] std::string NearestName(std::string_view name,
                                      const std::vector<std::string>& candidates);

// "unknown <kind> '<name>'; did you mean '<nearest>'?", without the question if no candidate is
// close.
[[nodiscard]] std::string UnknownName(std::string_view kind, std::string_view name,
                                      const std::vector<std::string>& candidates);

// Takes the place of std::bad_alloc where we know what was too large.
class OutOfMemory : public std::runtime_error {
 public:
  explicit OutOfMemory(const std::string& what) : std::runtime_error("out of memory for " + what) {}
};

}  // namespace qdlab
