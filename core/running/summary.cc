#include "qdlab/core/summary.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/core/options.h"

namespace qdlab {

Counts& Counts::operator+=(const Counts& other) {
  for (const CountField& field : kCountFields) this->*field.member += other.*field.member;
  return *this;
}

std::int64_t CountOf(const OwnCounts& counts, std::string_view name) {
  const auto found = counts.find(name);
  return found == counts.end() ? 0 : found->second;
}

void CheckCountName(std::string_view name) {
  // The name becomes that of an HDF5 dataset, and a word on the command line.
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto is_allowed = [&](char c) {
    return is_letter(c) || (c >= '0' && c <= '9') || c == '_';
  };
  if (name.empty() || name.size() > kLongestCountName || !is_letter(name.front()) ||
      !std::ranges::all_of(name, is_allowed)) {
    throw InputError(fmt::format(
        "the name of a count must begin with a letter, and have at most {} letters, digits and '_'",
        kLongestCountName));
  }
  const bool built_in =
      std::ranges::find(kCountFields, name, &CountField::name) != kCountFields.end();
  if (built_in || name == "evals" || name == "gradients" || name == "seconds") {
    throw InputError(fmt::format("qdlab counts '{}' itself; give your count another name", name));
  }
}

void Summary::SayLess(std::string reason) {
  status = Status::kStalled;
  certificate = Certificate::kNone;
  message = std::move(reason);
}

void NoteLimit(Limit limit, const Budget& budget, Summary& summary) {
  summary.status = Status::kBudget;
  summary.limit = limit;
  const auto reached = [&](auto most, std::string_view noun) {
    summary.message = fmt::format("reached the limit of {} {}", most, noun);
  };
  for (const CountLimit& count : kCountLimits) {
    if (count.limit == limit) reached(budget.*count.member, count.noun);
  }
  if (limit == Limit::kSeconds) reached(budget.seconds, "seconds");
  if (limit == Limit::kOwnCount) reached(CountOf(budget.own, summary.cut_by), summary.cut_by);
  if (limit == Limit::kCancelled) summary.message = "cancelled";
}

}  // namespace qdlab
