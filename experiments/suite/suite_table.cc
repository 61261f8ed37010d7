#include "qdlab/experiments/suite/suite_table.h"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>

#include "qdlab/support/text.h"

namespace qdlab {
namespace {

SuiteValue FromToml(const toml::node& node, std::string_view key, const std::string& file,
                    int depth) {
  using enum SuiteValue::Type;
  SuiteValue value = {.key = std::string(key),
                      .place = fmt::format("{}:{}", file, node.source().begin.line),
                      .line = static_cast<int>(node.source().begin.line)};
  if (depth > 8) value.Fail("this is nested deeper than any key of a suite");
  if (const toml::table* table = node.as_table()) {
    value.type = kTable;
    for (const auto& [name, item] : *table) {
      value.items.push_back(FromToml(item, name.str(), file, depth + 1));
    }
  } else if (const toml::array* list = node.as_array()) {
    value.type = kList;
    for (const toml::node& item : *list)
      value.items.push_back(FromToml(item, key, file, depth + 1));
  } else if (node.is_string()) {
    value.type = kText;
    value.text = node.as_string()->get();
  } else if (node.is_boolean()) {
    value.type = kBoolean;
    value.number = node.as_boolean()->get() ? 1 : 0;
    value.text = value.number != 0 ? "true" : "false";
  } else if (node.is_integer()) {
    value.type = kInteger;
    value.integer = node.as_integer()->get();
    value.number = static_cast<double>(value.integer);
    value.text = std::to_string(value.integer);
  } else if (node.is_floating_point()) {
    value.type = kReal;
    value.number = node.as_floating_point()->get();
    value.text = fmt::format("{}", value.number);
  }
  return value;
}

// toml++ recurses once for each part of a dotted key, so a long one would overflow the stack.
void RefuseEndlessKeys(std::string_view text, const std::string& file) {
  constexpr int kMostDots = 200;
  int line = 1;
  int dots = 0;
  for (const char c : text) {
    line += c == '\n' ? 1 : 0;
    dots = c == '\n' || c == ',' || c == '=' ? 0 : dots + (c == '.' ? 1 : 0);
    if (dots > kMostDots) {
      throw InputError(
          fmt::format("{}:{}: more than {} dots in a row of keys", file, line, kMostDots));
    }
  }
}

}  // namespace

SuiteValue ParseToml(std::string_view text, const std::string& file) {
  RefuseEndlessKeys(text, file);
  try {
    return FromToml(toml::parse(text), "", file, 0);
  } catch (const toml::parse_error& error) {
    throw InputError(
        fmt::format("{}:{}: {}", file, error.source().begin.line, Printable(error.description())));
  }
}

void SuiteValue::Fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place, Printable(cause)));
}

void SuiteValue::Expected(std::string_view what) const {
  Fail(fmt::format("'{}' must be {}, got {}", key, what,
                   type == Type::kTable   ? "a table"
                   : type == Type::kList  ? "a list"
                   : type == Type::kOther ? "a date"
                   : type == Type::kText  ? '"' + text + '"'
                                          : text));
}

const SuiteValue* SuiteValue::Find(std::string_view name) const {
  const auto found = std::ranges::find(items, name, &SuiteValue::key);
  return found == items.end() ? nullptr : &*found;
}

const SuiteValue* SuiteValue::FindOneOf(std::initializer_list<std::string_view> names,
                                        std::string_view advice) const {
  const SuiteValue* found = nullptr;
  for (const std::string_view name : names) {
    const SuiteValue* value = Find(name);
    if (found && value)
      value->Fail(fmt::format("give '{}' or '{}', not both{}", found->key, name, advice));
    if (value) found = value;
  }
  return found;
}

void SuiteValue::AllowKeys(const std::vector<std::string>& names) const {
  for (const SuiteValue& item : Entries()) {
    if (std::ranges::count(names, item.key) == 0) item.Fail(UnknownName("key", item.key, names));
  }
}

const std::string& SuiteValue::Text() const {
  if (type != Type::kText) Expected("text in quotes");
  if (Printable(text) != text) Expected("one line of text");
  return text;
}

double SuiteValue::Number() const {
  if (type == Type::kText && text == "inf") return kInfinity;
  if (type < Type::kInteger || type == Type::kOther || std::isnan(number)) Expected("a number");
  return number;
}

double SuiteValue::Number(double lowest, double highest) const {
  const double value = Number();
  if (type == Type::kBoolean) Expected("a number");
  if (value < lowest) Expected(fmt::format("at least {}", lowest));
  if (value > highest) Expected(fmt::format("at most {}", highest));
  return value;
}

std::int64_t SuiteValue::Integer(std::int64_t lowest, std::int64_t highest) const {
  const bool whole = type == Type::kReal && number == std::floor(number) && std::abs(number) < 9e18;
  if (type != Type::kInteger && !whole) Expected("a whole number");
  const std::int64_t value = whole ? static_cast<std::int64_t>(number) : integer;
  if (value < lowest) Expected(fmt::format("at least {}", lowest));
  if (value > highest) Expected(fmt::format("at most {}", highest));
  return value;
}

std::vector<SuiteValue> SuiteValue::Each() const {
  if (type != Type::kList) return {*this};
  if (items.empty()) Fail(fmt::format("the list '{}' is empty", key));
  return items;
}

}  // namespace qdlab
