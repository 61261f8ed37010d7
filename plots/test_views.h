#pragma once

#include <memory>
#include <string>
#include <vector>

#include "qdlab/analysis/test_runs.h"
#include "qdlab/plots/blocks/viewer.h"

// Views and blocks on runs that tests write out by hand.

namespace qdlab::test {

// On box n=2, 4 and 8, A solves from both starts at a cost of 10 n. B reaches 1e-4 at a cost of n
// from one start, and fails at a cost of 3 n from the other. C solves from both at a cost of 5 n.
inline std::string BoxRuns() {
  std::string text = "problem,method,start,f,f_evals,f_start,best_known,variables\n";
  for (const int n : {2, 4, 8}) {
    const auto add = [&](const char* run, int cost) {
      const std::string size = std::to_string(n);
      text += Join({"box n=" + size, run, std::to_string(cost * n), "1,0", size}, ",") + "\n";
    };
    add("A,0,0", 10);
    add("A,1,0", 10);
    add("B,0,1e-4", 1);
    add("B,1,0.5", 3);
    add("C,0,0", 5);
    add("C,1,0", 5);
  }
  return text;
}

class Viewing {
 public:
  explicit Viewing(const std::string& runs = BoxRuns()) : dataset_(ReadTexts({runs})) {
    SetReferences({}, dataset_);
    viewer.ViewStudies();
  }

  // Of the one block of a layout.
  [[nodiscard]] Exhibits Of(const std::string& layout) const {
    return BlockExhibits(ReadBlocks(layout, "l.toml", false).blocks.at(0), viewer);
  }
  [[nodiscard]] Figure FigureOf(const std::string& keys) const {
    return std::get<Figure>(Of("[[figure]]\n" + keys).at(0).content);
  }
  [[nodiscard]] Table TableOf(const std::string& keys) const {
    return std::get<Table>(Of("[[table]]\n" + keys).at(0).content);
  }
  [[nodiscard]] const View& view() const { return *viewer.studies.begin()->second; }

 private:
  Dataset dataset_;
  Registry registry_;

 public:
  Viewer viewer = {dataset_, {dataset_.sources, registry_}};
};

}  // namespace qdlab::test
