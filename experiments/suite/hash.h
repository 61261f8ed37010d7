#pragma once

#include <bit>
#include <concepts>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "qdlab/core/kernels.h"
#include "qdlab/core/rng.h"

namespace qdlab {

// XXH3, whose values are fixed for all releases and CPUs.
[[nodiscard]] std::uint64_t HashBytes(std::string_view bytes);

// 16 digits. The two highest bits are set, so that the first digit is a letter and no spreadsheet
// takes the whole for a number.
[[nodiscard]] std::string HashText(std::uint64_t hash);
inline constexpr std::uint64_t kHashTextBits = 0xC000'0000'0000'0000U;

// A hash of a sequence of values. Stored keys depend on it, so it is part of the result format.
class Hasher {
 public:
  template <typename... Values>
  explicit Hasher(const Values&... values) {
    Add(values...);
  }

  template <typename... Values>
  void Add(const Values&... values) {
    (Take(values), ...);
  }

  [[nodiscard]] std::uint64_t value() const { return state_; }

 private:
  void TakeWord(std::uint64_t word) { state_ = DeriveSeed(state_, word); }
  void Take(std::integral auto number) { TakeWord(static_cast<std::uint64_t>(number)); }
  // Adding 0 turns -0 into +0.
  void Take(double number) { TakeWord(std::bit_cast<std::uint64_t>(number + 0.0)); }
  void Take(std::string_view text) { TakeWord(HashBytes(text)); }
  void Take(ConstSpan numbers) {
    Take(numbers.size());
    for (const double number : numbers) Take(number);
  }
  template <typename Value, typename Order>
  void Take(const std::map<std::string, Value, Order>& entries) {
    Take(entries.size());
    for (const auto& [name, value] : entries) Add(name, value);
  }

  std::uint64_t state_ = 0;
};

}  // namespace qdlab
