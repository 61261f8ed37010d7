#include "qdlab/core/parameter.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "qdlab/core/error.h"

namespace qdlab {
namespace {

std::string OneOfItsWords(const Parameter& parameter) {
  return fmt::format("one of {}", fmt::join(parameter.words, ", "));
}

// The rule that `value` breaks, or nothing.
std::string BrokenRule(const Parameter& parameter, double value) {
  if (parameter.kind == Parameter::Kind::kWord) {
    const bool listed = value >= 0 && value < static_cast<double>(parameter.words.size()) &&
                        value == std::floor(value);
    return listed ? "" : OneOfItsWords(parameter);
  }
  if (std::isnan(value)) return "a number";
  if (parameter.kind == Parameter::Kind::kBoolean && value != 0 && value != 1) {
    return "true or false";
  }
  if (parameter.kind == Parameter::Kind::kInteger &&
      ((std::isinf(value) && !parameter.may_be_infinite) || value != std::floor(value))) {
    return parameter.may_be_infinite ? "a whole number or inf" : "a whole number";
  }
  if (value < parameter.lowest) return fmt::format("at least {}", parameter.lowest);
  if (value > parameter.highest) return fmt::format("at most {}", parameter.highest);
  return {};
}

}  // namespace

double WordValue(const Parameter& parameter, std::string_view word, std::string_view owner) {
  const auto found = std::find(parameter.words.begin(), parameter.words.end(), word);
  if (found != parameter.words.end()) return static_cast<double>(found - parameter.words.begin());
  throw InputError(fmt::format("{}: {} must be {}, got '{}'", owner, parameter.name,
                               parameter.words.empty() ? "a number" : OneOfItsWords(parameter),
                               word));
}

double DefaultOf(const Parameter& parameter, const Settings& settings) {
  if (parameter.default_from.empty()) return parameter.default_value;
  const auto source = settings.find(parameter.default_from);
  return source == settings.end() ? parameter.default_value : source->second;
}

const Parameter* FindParameter(const std::vector<Parameter>& parameters, std::string_view name) {
  const auto found = std::ranges::find(parameters, name, &Parameter::name);
  return found == parameters.end() ? nullptr : &*found;
}

Settings Resolve(const std::vector<Parameter>& parameters, const Settings& given,
                 std::string_view owner) {
  for (const auto& setting : given) {
    const Parameter* found = FindParameter(parameters, setting.first);
    if (found == nullptr) {
      std::vector<std::string> names;
      names.reserve(parameters.size());
      for (const Parameter& parameter : parameters) names.push_back(parameter.name);
      throw InputError(fmt::format("{}: {}{}", owner,
                                   UnknownName("parameter", setting.first, names),
                                   names.empty() ? "; it has none" : ""));
    }
    if (const std::string rule = BrokenRule(*found, setting.second); !rule.empty()) {
      throw InputError(
          fmt::format("{}: {} must be {}, got {}", owner, setting.first, rule, setting.second));
    }
  }
  Settings resolved = given;
  for (const Parameter& parameter : parameters) {
    resolved.try_emplace(parameter.name, DefaultOf(parameter, resolved));
  }
  return resolved;
}

double OptionReader::Read(const Parameter& parameter) {
  if (list_ == nullptr) return settings_->at(parameter.name);
  return list_->emplace_back(parameter).default_value;
}

double OptionReader::Number(const char* name, const char* help, Parameter::Kind kind,
                            double default_value, double lowest, double highest) {
  if (list_ == nullptr) return settings_->at(name);
  return Read({name, help, kind, default_value, lowest, highest});
}

}  // namespace qdlab
