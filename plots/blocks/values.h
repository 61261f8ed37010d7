#pragma once

#include <map>
#include <string>

#include "qdlab/plots/blocks/viewer.h"

namespace qdlab {

// The computed numbers of a report's prose.
class Values {
 public:
  // Throws InputError unless the request selects one method, or no run at all.
  void Add(const ValueRequest& request, const Viewer& viewer);

  // Makes {name} stand for the number of an exhibit.
  void AddCitation(const std::string& name, const std::string& number) {
    citations_[name] = number;
  }

  // Replaces {name}, {name.value}, {name.low} and {name.high}. Throws InputError for another name.
  void FillIn(Paragraph& paragraph) const;
  void FillIn(Table& table) const;

  [[nodiscard]] bool empty() const { return texts_.empty(); }
  [[nodiscard]] const std::string& csv() const { return csv_; }

 private:
  std::map<std::string, std::string> texts_;
  std::map<std::string, std::string> citations_;
  std::string csv_ = "name,value,low,high\n";
};

}  // namespace qdlab
