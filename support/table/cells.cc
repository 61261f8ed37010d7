#include "qdlab/support/table/cells.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "qdlab/core/kernels.h"
#include "qdlab/support/table/column_name.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// The last four are the no-break, narrow no-break, thin and ideographic spaces.
constexpr std::array<std::string_view, 6> kCellSpaces = {" ",      "\t",     "\u00A0",
                                                         "\u202F", "\u2009", "\u3000"};

// After the hyphen come the minus sign, and the dashes that typesetting puts in its place.
constexpr std::array<std::string_view, 7> kMinusSigns = {"-",      "\u2212", "\u2010", "\u2011",
                                                         "\u2012", "\u2013", "\uFF0D"};

// One that holds another stands before it.
constexpr auto kCellUnits = std::to_array<std::string_view>(
    {"%",   "US$", "R$",  "A$",  "C$",   "$",   "€",   "£",   "¥",   "￥",  "₹",
     "₽", "₩",   "₺",   "₴",   "₪",    "₫",   "₱",   "฿",   "₦",   "元",  "円",
     "zł",  "Kč",  "kr.", "kr",  "руб.", "USD", "EUR", "GBP", "CHF", "JPY", "CNY",
     "INR", "RUB", "CAD", "AUD", "BRL",  "PLN", "SEK", "NOK", "DKK"});

std::size_t LeadingDigits(std::string_view text) {
  return std::ranges::find_if_not(text, IsDecimalDigit) - text.begin();
}

bool RemovePrefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

bool RemoveGroupMark(std::string_view& text, char decimal) {
  if (text.empty() || text[0] == decimal) return false;
  return RemovePrefix(text, decimal == '.' ? "," : ".") || RemovePrefix(text, "'") ||
         RemovePrefix(text, "\u2019") ||
         std::ranges::any_of(kCellSpaces, [&](auto space) { return RemovePrefix(text, space); });
}

// A number as C writes it, or else NaN.
double ReadPlainNumber(std::string_view text) {
  double value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (end != last || error == std::errc::invalid_argument) return kNan;
  if (error == std::errc()) return value;
  const bool tiny = text.find('-', 1) != std::string_view::npos;
  return (text[0] == '-' ? -1 : 1) * (tiny ? 0 : kInfinity);
}

bool RemoveMinus(std::string_view& text) {
  return std::ranges::any_of(kMinusSigns, [&](auto sign) { return RemovePrefix(text, sign); });
}

bool RemoveBrackets(std::string_view& text) {
  if (!text.starts_with('(') || !text.ends_with(')')) return false;
  text = TrimCell(text.substr(1, text.size() - 2));
  return true;
}

// From either end. Returns it, or nothing if there is none.
std::string_view RemoveUnit(std::string_view& text) {
  if (std::ranges::none_of(text, IsDecimalDigit)) return {};
  for (const std::string_view unit : kCellUnits) {
    if (!text.starts_with(unit) && !text.ends_with(unit)) continue;
    if (!RemovePrefix(text, unit)) text.remove_suffix(unit.size());
    text = TrimCell(text);
    return unit;
  }
  return {};
}

struct NumberParts {
  std::string_view magnitude;
  std::string_view unit;
  bool negative = false;
};

// The sign may stand on either side of a currency. Accounts write brackets for it, as in ($5) and
// $(5), but without a unit those are more likely a footnote.
NumberParts SplitNumber(std::string_view cell) {
  // Nearly every cell of a large table is digits from end to end, but for a hyphen.
  const bool hyphen = cell.starts_with('-');
  const std::string_view rest = cell.substr(hyphen ? 1 : 0);
  if (rest.empty() || (IsDecimalDigit(rest.front()) && IsDecimalDigit(rest.back()))) {
    return {rest, "", hyphen};
  }
  NumberParts parts = {cell};
  std::string_view& text = parts.magnitude;
  parts.negative = RemoveMinus(text) || RemoveBrackets(text);
  const bool has_sign = parts.negative || RemovePrefix(text, "+");
  parts.unit = RemoveUnit(text);
  if (parts.unit.empty()) return cell.starts_with('(') ? NumberParts{cell} : parts;
  if (!has_sign) parts.negative = RemoveMinus(text) || RemoveBrackets(text);
  return parts;
}

// NaN if it is none.
double ReadMagnitude(std::string_view text, char decimal) {
  if (text.empty() || text[0] == '-') return kNan;
  const std::size_t digits = LeadingDigits(text);
  const bool may_group = digits >= 1 && digits <= 3 && text[0] != '0';
  std::string plain(text.substr(0, digits));
  text.remove_prefix(digits);
  while (may_group && RemoveGroupMark(text, decimal)) {
    if (LeadingDigits(text) != 3) return kNan;
    plain += text.substr(0, 3);
    text.remove_prefix(3);
  }
  for (std::size_t k = 0; k < text.size(); ++k) {
    const char c = text[k];
    if (c == '.' && decimal != '.') return kNan;
    plain += c == decimal ? '.' : c;
    if (c != 'e' && c != 'E') continue;
    std::string_view exponent = text.substr(k + 1);
    if (RemoveMinus(exponent)) plain += '-';
    plain += exponent;
    break;
  }
  return ReadPlainNumber(plain);
}

}  // namespace

std::string_view TrimCell(std::string_view text) {
  const auto visible = [](char c) { return c > ' ' && c <= '~'; };
  if (text.empty() || (visible(text.front()) && visible(text.back()))) return text;
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : kCellSpaces) {
      RemovePrefix(text, space);
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string QuoteCell(std::string_view cell) {
  constexpr std::size_t kShown = 60;
  std::size_t end = std::min(kShown, cell.size());
  while (end < cell.size() && !StartsCodePoint(cell[end])) ++end;
  return "'" + PrintableName(cell.substr(0, end)) + (end < cell.size() ? "...'" : "'");
}

std::optional<double> ReadNumber(std::string_view cell, char decimal) {
  double value = decimal == '.' ? ReadPlainNumber(cell) : kNan;
  if (std::isnan(value)) {
    const NumberParts parts = SplitNumber(cell);
    value = (parts.negative ? -1 : 1) * ReadMagnitude(parts.magnitude, decimal);
    if (parts.unit == "%") value /= 100;
  }
  return std::isnan(value) ? std::nullopt : std::optional(value);
}

std::string_view UnitOf(std::string_view cell) { return SplitNumber(cell).unit; }

std::optional<bool> ReadBoolean(std::string_view cell) {
  constexpr auto kPairs =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"true", "false"},
                                                                    {"yes", "no"},
                                                                    {"t", "f"},
                                                                    {"y", "n"},
                                                                    {"wahr", "falsch"},
                                                                    {"vrai", "faux"},
                                                                    {"verdadero", "falso"},
                                                                    {"verdadeiro", "falso"},
                                                                    {"vero", "falso"},
                                                                    {"waar", "onwaar"},
                                                                    {"истина", "ложь"}});
  const std::string word = FoldName(cell);
  for (const auto& [yes, no] : kPairs) {
    if (word == yes || word == no) return word == yes;
  }
  return std::nullopt;
}

bool IsNumber(std::string_view cell) { return ReadNumber(cell, '.') || ReadNumber(cell, ','); }

bool IsMissing(std::string_view cell) {
  constexpr std::array<std::string_view, 8> kMarks = {"",     "na",  "n/a",  "#n/a",
                                                      "<na>", "nan", "-nan", "null"};
  const auto same = [](char c, char lower) {
    return c == lower || (c >= 'A' && c <= 'Z' && c - 'A' + 'a' == lower);
  };
  return std::ranges::any_of(kMarks,
                             [&](auto mark) { return std::ranges::equal(cell, mark, same); });
}

bool IsWords(std::string_view cell) { return !IsMissing(cell) && !IsNumber(cell); }

}  // namespace qdlab
