#include "qdlab/plots/exhibits/exhibits.h"

#include <fmt/format.h>

namespace qdlab {

Series SeriesOf(const std::string& method, Mark mark) {
  return {.label = method, .mark = mark, .method = method};
}

Axis ShareAxis(std::string label) {
  constexpr double kRoom = 0.03;
  return {.label = std::move(label), .low = -kRoom, .high = 1 + kRoom};
}

Prose Exhibit::NumberedCaption() const {
  Prose numbered = ParseProse(number.empty() ? "" : "**" + number + ".**");
  numbered.insert(numbered.end(), caption.begin(), caption.end());
  return numbered;
}

std::string TitleOf(Measure measure, const Cost& cost) {
  return fmt::format(fmt::runtime(InfoOf(measure).title), cost.noun());
}

std::string Typeset(double value) {
  const std::string text = fmt::format("{:e}", value);
  const int power = text.starts_with("1.000000e") ? std::stoi(text.substr(text.find('e') + 1)) : 0;
  return power < -2 || power > 4 ? fmt::format("$10^{{{}}}$", power) : Rounded(value);
}

}  // namespace qdlab
