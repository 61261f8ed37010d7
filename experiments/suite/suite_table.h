#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/core/error.h"
#include "qdlab/core/kernels.h"

namespace qdlab {

// The longest limit on time that a suite may give: 30 years.
inline constexpr double kMostSeconds = 1e9;

// A value of a TOML file that knows where it was written. Asking for the wrong type throws
// InputError with the file and the line.
struct SuiteValue {
  enum class Type { kTable, kList, kText, kInteger, kReal, kBoolean, kOther };

  Type type = Type::kOther;
  std::string key;    // A list's items have the list's.
  std::string place;  // "file:line".
  std::string text;   // Of any single value.
  double number = 0;
  std::int64_t integer = 0;
  std::vector<SuiteValue> items;  // Of a table or a list.
  int line = 0;                   // That of `place`.

  [[noreturn]] void Fail(std::string_view cause) const;
  [[noreturn]] void Expected(std::string_view what) const;

  // Calls read(), and puts this value's place before the message of an InputError that it throws.
  decltype(auto) Blame(const auto& read) const {
    try {
      return read();
    } catch (const InputError& error) {
      throw InputError(place + ": " + error.what());
    }
  }

  // Null if the table lacks the key.
  [[nodiscard]] const SuiteValue* Find(std::string_view name) const;
  // The same for keys that exclude each other. `advice` ends the message if there are two.
  [[nodiscard]] const SuiteValue* FindOneOf(std::initializer_list<std::string_view> names,
                                            std::string_view advice = {}) const;
  // Fails unless this is a table with no other keys.
  void AllowKeys(const std::vector<std::string>& names) const;

  [[nodiscard]] const std::string& Text() const;
  // Not NaN. A boolean is 0 or 1, and "inf" may be quoted.
  [[nodiscard]] double Number() const;
  [[nodiscard]] double Number(double lowest, double highest) const;
  [[nodiscard]] std::int64_t Integer(std::int64_t lowest, std::int64_t highest) const;
  // The text under a key of this table, if it has that key.
  [[nodiscard]] std::string TextOr(std::string_view name, const std::string& otherwise) const {
    return Find(name) ? Find(name)->Text() : otherwise;
  }
  // The entries of a table, in alphabetical order. `what` is for Expected.
  [[nodiscard]] const std::vector<SuiteValue>& Entries(std::string_view what = "a table") const {
    if (type != Type::kTable) Expected(what);
    return items;
  }
  // The items of a list that is not empty, or else the value itself.
  [[nodiscard]] std::vector<SuiteValue> Each() const;
};

// Throws InputError for a fault of syntax.
[[nodiscard]] SuiteValue ParseToml(std::string_view text, const std::string& file);

}  // namespace qdlab
