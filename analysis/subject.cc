#include "qdlab/analysis/subject.h"

#include <algorithm>
#include <cmath>

#include "qdlab/support/text.h"

namespace qdlab {

std::string Subject::LabelWithout(const std::vector<std::string>& names) const {
  std::vector<ShownSetting> rest = shown;
  std::erase_if(rest, [&](const ShownSetting& setting) {
    return std::ranges::find(names, setting.name) != names.end();
  });
  return LabelOf(group, rest);
}

std::vector<std::string> LabelsOf(const std::vector<Subject>& subjects) {
  std::vector<std::string> labels(subjects.size());
  std::ranges::transform(subjects, labels.begin(), &Subject::label);
  return labels;
}

Subject OutsideSubject(std::string_view label) {
  Subject subject = {.name = std::string(label)};
  for (std::size_t space = label.rfind(' '); space != std::string_view::npos && space > 0;
       space = label.rfind(' ')) {
    const std::string_view word = label.substr(space + 1);
    const std::size_t equals = word.find('=');
    if (equals == std::string_view::npos || equals == 0) break;
    const std::string name(word.substr(0, equals));
    const std::string text(word.substr(equals + 1));
    const double value = text == "true"    ? 1
                         : text == "false" ? 0
                                           : ParseNumber(text).value_or(kNan);
    if (std::isnan(value)) break;
    subject.shown.insert(subject.shown.begin(), {name, text, value});
    subject.settings[name] = value;
    label = label.substr(0, space);
  }
  subject.group = label;
  return subject;
}

int MethodRank(std::string_view name) {
  return static_cast<int>(std::ranges::find(kRankedMethods, name) - kRankedMethods.begin());
}

}  // namespace qdlab
