// The colour, dash and marker of each method.

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <string>

#include "qdlab/analysis/subject.h"
#include "qdlab/plots/exhibits/exhibits.h"
#include "qdlab/plots/render/gnuplot_script.h"

namespace qdlab {
namespace {

using StyleBook = std::map<std::string, int>;

std::vector<Series*> SeriesOfMethods(Exhibit& exhibit) {
  auto* figure = std::get_if<Figure>(&exhibit.content);
  if (figure == nullptr) return {};
  std::vector<Series*> found;
  for (Panel& panel : figure->panels) {
    for (Series& series : panel.series) {
      if (!series.method.empty()) found.push_back(&series);
    }
  }
  return found;
}

// The first style that nobody has, in one of the colours that the fewest rivals have.
int FreeStyle(const std::set<std::string>& rivals, const StyleBook& book) {
  std::array<int, kColours> wearers{};
  std::set<int> taken;
  for (const auto& [method, style] : book) {
    taken.insert(style);
    if (rivals.contains(method)) ++wearers.at(style % kColours);
  }
  int style = 0;
  while (taken.contains(style) || wearers.at(style % kColours) > std::ranges::min(wearers)) ++style;
  return style;
}

}  // namespace

void AssignStyles(const std::vector<Exhibit*>& exhibits) {
  StyleBook book;
  std::map<std::string, std::set<std::string>> rivals;
  for (Exhibit* exhibit : exhibits) {
    std::set<std::string> methods;
    for (const Series* series : SeriesOfMethods(*exhibit)) methods.insert(series->method);
    for (const std::string& method : methods) {
      rivals[method].insert(methods.begin(), methods.end());
      // A built-in method under its own name looks the same in every report.
      const int rank = MethodRank(method);
      if (rank < std::ssize(kRankedMethods)) book[method] = rank;
    }
  }
  for (Exhibit* exhibit : exhibits) {
    for (Series* series : SeriesOfMethods(*exhibit)) {
      const std::string& method = series->method;
      if (!book.contains(method)) book.emplace(method, FreeStyle(rivals[method], book));
      series->style = book[method];
    }
  }
}

}  // namespace qdlab
