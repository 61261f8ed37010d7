#include "qdlab/fit/family.h"

#include <memory>
#include <sstream>
#include <tuple>

#include "qdlab/fit/data/column_choice.h"
#include "qdlab/fit/problems/fit_problem.h"

namespace qdlab {
namespace {

FitData DataOfBytes(const std::string& file, std::string_view bytes, const FitSpec& spec) {
  std::istringstream input{std::string(bytes)};
  return ReadFitData(input, file, spec);
}

}  // namespace

DataFamily MakeDataFamily(const std::string& file, std::string_view bytes,
                          const FitRequest& request) {
  const FitSpec spec = MakeFitSpec(request);
  const auto data = std::make_shared<const FitData>(DataOfBytes(file, bytes, spec));
  return {LossParameters(spec.loss.kind), data->warnings, [=](const Settings& given) {
            FitSpec own = spec;
            SetLossNumbers(given, own);
            return MakeFitProblem(*data, own)->instance();
          }};
}

TableUse UseOfTable(const std::string& file, std::string_view bytes, const FitRequest& request) {
  const FitSpec spec = MakeFitSpec(request);
  TableUse use = {file, ExpectedFormat(spec)};
  std::istringstream input{std::string(bytes)};
  for (const auto& column : ChooseColumns(TableReader(input, file, use.format), spec).predictors) {
    (column.categorical ? use.labels : use.values).insert(column.index);
  }
  use.reads_alike = [=](std::string_view other) {
    const auto numbers = [](const FitData& data) {
      return std::tie(data.names, data.x.values, data.y, data.weights);
    };
    return numbers(DataOfBytes(file, other, spec)) == numbers(DataOfBytes(file, bytes, spec));
  };
  return use;
}

}  // namespace qdlab
