#pragma once

#include <functional>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "qdlab/core/kernels.h"

namespace qdlab {

// Values by name, as a suite file, a command line or a stored result gives them. Booleans are 0 and
// 1, and a word is its position in Parameter::words. OptionReader gives them their types.
using Settings = std::map<std::string, double, std::less<>>;

// A value that users may set on a method or a family of problems.
struct Parameter {
  enum class Kind { kReal, kInteger, kBoolean, kWord };

  std::string name;
  std::string description;
  Kind kind = Kind::kReal;
  double default_value = 0;
  double lowest = -kInfinity;  // Both bounds are allowed values.
  double highest = kInfinity;
  // The values of a kWord. Results store a word's position, so new words go at the end.
  std::vector<std::string> words = {};
  // Set this on a parameter that its method or family did not have at first. At its default it is
  // left out of a run's key, so that stored runs still belong to their suites.
  bool added_later = false;
  // A kInteger that may also be infinity, for "all".
  bool may_be_infinite = false;
  // The name of an earlier parameter, whose value is the default in place of `default_value`.
  std::string default_from = {};
};

// The parameter's default, beside settings that hold every earlier parameter.
[[nodiscard]] double DefaultOf(const Parameter& parameter, const Settings& settings);

// The value that stands for `word` in Settings. Throws InputError, which lists the words.
[[nodiscard]] double WordValue(const Parameter& parameter, std::string_view word,
                               std::string_view owner);

// Null if there is none of this name.
[[nodiscard]] const Parameter* FindParameter(const std::vector<Parameter>& parameters,
                                             std::string_view name);

// `given` with the defaults added. Throws InputError for an unknown name or a value out of range;
// `owner`, such as "method 'full'", goes into the message.
[[nodiscard]] Settings Resolve(const std::vector<Parameter>& parameters, const Settings& given,
                               std::string_view owner);

// Turns Settings into the typed fields of a struct. One function declares each option once:
//
//   CompassOptions DeclareCompass(OptionReader& option) {
//     return {.shrink = option.Real("shrink", "the factor on a step that failed", 0.5, 0.01, 0.99),
//             .diagonals = option.Switch("diagonals", "also try the diagonals", false)};
//   }
//
// Called with one kind of reader it lists the parameters, and with the other it gives their values.
class OptionReader {
 public:
  // Adds each option to the list, and gives its default.
  explicit OptionReader(std::vector<Parameter>& list) : list_(&list) {}
  // Gives each option's value. The settings come from Resolve.
  explicit OptionReader(const Settings& settings) : settings_(&settings) {}

  double Real(const char* name, const char* help, double default_value, double lowest,
              double highest) {
    return Number(name, help, Parameter::Kind::kReal, default_value, lowest, highest);
  }
  int Integer(const char* name, const char* help, int default_value, int lowest, int highest) {
    return static_cast<int>(
        Number(name, help, Parameter::Kind::kInteger, default_value, lowest, highest));
  }
  bool Switch(const char* name, const char* help, bool default_value) {
    return Number(name, help, Parameter::Kind::kBoolean, default_value ? 1 : 0, 0, 1) != 0;
  }
  // Gives the meaning of the chosen word. The first is the default.
  template <typename Meaning>
  Meaning Word(const char* name, const char* help,
               std::initializer_list<std::pair<const char*, Meaning>> words,
               bool added_later = false) {
    const double position = Number(name, help, Parameter::Kind::kWord, 0, 0, kInfinity);
    if (list_ != nullptr) {
      for (const auto& word : words) list_->back().words.emplace_back(word.first);
      list_->back().added_later = added_later;
    }
    return words.begin()[static_cast<int>(position)].second;
  }
  // For an option that needs the rarer members of Parameter.
  double Read(const Parameter& parameter);

 private:
  double Number(const char* name, const char* help, Parameter::Kind kind, double default_value,
                double lowest, double highest);

  std::vector<Parameter>* list_ = nullptr;
  const Settings* settings_ = nullptr;
};

// The parameters that such a function declares.
template <typename Declare>
[[nodiscard]] std::vector<Parameter> ParametersOf(const Declare& declare) {
  std::vector<Parameter> parameters;
  OptionReader lister(parameters);
  static_cast<void>(declare(lister));
  return parameters;
}

}  // namespace qdlab
