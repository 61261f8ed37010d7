#include "qdlab/analysis/selection.h"

#include <fnmatch.h>

#include <algorithm>
#include <array>
#include <functional>

#include "qdlab/core/error.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

std::vector<int> PlacesOf(const std::vector<Subject>& subjects,
                          const std::vector<std::string>& patterns, std::string_view kind,
                          bool as_listed) {
  std::vector<int> places(subjects.size(), patterns.empty() ? 0 : Places::kNotSelected);
  const std::vector<std::string> labels = LabelsOf(subjects);
  int place = 0;
  const auto select = [&](const std::string& pattern) {
    const std::array<std::function<bool(std::size_t)>, 3> ways = {
        [&](std::size_t k) { return pattern == labels[k] || pattern == subjects[k].group; },
        [&](std::size_t k) { return pattern == subjects[k].name; },
        [&](std::size_t k) { return fnmatch(pattern.c_str(), labels[k].c_str(), 0) == 0; }};
    bool any = false;
    for (const auto& matches : ways) {
      if (any && as_listed) break;
      for (std::size_t k = 0; k < subjects.size(); ++k) {
        if (!matches(k)) continue;
        any = true;
        if (places[k] == Places::kNotSelected) places[k] = place;
      }
    }
    if (as_listed) ++place;
    return any;
  };
  for (const std::string& pattern : patterns) {
    if (select(pattern)) continue;
    for (const std::string& part : Split(pattern, ',')) {
      if (!select(part)) throw InputError(Printable(UnknownName(kind, part, labels)));
    }
  }
  return places;
}

// Drops the subjects that have the setting with another value, and lists the settings it saw.
void KeepWhere(const std::vector<Subject>& subjects, const std::string& name, const Vector& values,
               std::vector<int>& places, Names& seen) {
  for (std::size_t k = 0; k < subjects.size(); ++k) {
    for (const auto& [setting, value] : subjects[k].settings) {
      seen.insert(setting);
      if (setting == name && std::ranges::count(values, value) == 0) {
        places[k] = Places::kNotSelected;
      }
    }
  }
}

}  // namespace

Places Select(const Dataset& dataset, const Selection& selection) {
  const bool as_listed = selection.as_listed;
  Places places = {PlacesOf(dataset.problems, selection.problems, "problem", as_listed),
                   PlacesOf(dataset.methods, selection.methods, "method", as_listed)};
  std::vector<Subject> tags;
  tags.reserve(dataset.problems.size());
  for (const Subject& problem : dataset.problems) tags.push_back({problem.study});
  const std::vector<int> studies = PlacesOf(tags, selection.studies, "study", as_listed);
  for (std::size_t k = 0; k < studies.size(); ++k) {
    const bool other_tag = selection.tag && tags[k].group != *selection.tag;
    if (studies[k] == Places::kNotSelected || other_tag) places.problems[k] = Places::kNotSelected;
  }
  for (const auto& [name, values] : selection.where) {
    Names seen;
    KeepWhere(dataset.problems, name, values, places.problems, seen);
    KeepWhere(dataset.methods, name, values, places.methods, seen);
    if (!seen.contains(name)) {
      throw InputError(Printable(UnknownName("setting", name, {seen.begin(), seen.end()})));
    }
  }
  return places;
}

}  // namespace qdlab
