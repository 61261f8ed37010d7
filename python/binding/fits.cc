// Fits of arrays and of table files.

#include <fstream>
#include <optional>

#include "qdlab/core/error.h"
#include "qdlab/fit/fit.h"
#include "qdlab/model/formula.h"
#include "qdlab/python/binding/binding.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Each option goes where its name and its type say, so a new option of the fits needs no edit here.
FitSpec SpecFrom(const py::dict& options) {
  FitRequest request = {.style = OptionStyle::kKey};
  Settings numbers;
  std::vector<std::string> names = DataFamilyKeys();
  const std::vector<std::string> number_names = LossNumberNames();
  names.insert(names.end(), number_names.begin(), number_names.end());
  for (const auto& option : options) {
    const auto name = option.first.cast<std::string>();
    const py::handle value = option.second;
    if (std::ranges::count(names, name) == 0) throw InputError(UnknownName("option", name, names));
    if (std::ranges::count(number_names, name) > 0) {
      numbers[name] = py::float_(py::reinterpret_borrow<py::object>(value));
    } else if (name == "start" && py::isinstance<py::dict>(value)) {
      for (const auto& entry : value.cast<py::dict>()) {
        request.start.emplace_back(py::str(entry.first), py::str(entry.second));
      }
    } else if (py::isinstance<py::list>(value) || py::isinstance<py::tuple>(value)) {
      std::vector<std::string>& list = request.lists[name];
      for (const py::handle item : value) list.emplace_back(py::str(item));
    } else if (py::isinstance<py::bool_>(value)) {
      request.texts[name] = value.cast<bool>() ? "true" : "false";
    } else {
      request.texts[name] = py::str(value);
    }
  }
  FitSpec spec = MakeFitSpec(request);
  SetLossNumbers(numbers, spec);
  return spec;
}

// qdlab/_fits.py has checked the arrays, and has put in the column of an intercept.
FitData DataFrom(const py::object& table) {
  const auto vector = [&](const char* name) { return Array(table.attr(name)).Copy(); };
  FitData data;
  data.names = table.attr("names").cast<std::vector<std::string>>();
  data.response = "y";
  data.y = vector("y");
  data.weights = vector("weights");
  data.x.values = vector("x");
  for (const double row : vector("rows")) data.rows.push_back(static_cast<std::int32_t>(row) + 1);
  data.x.rows = data.rows.size();
  data.x.columns = data.names.size();
  return data;
}

FitData ReadTableFile(const std::string& path, const FitSpec& spec) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError("cannot read " + Printable(path));
  return ReadFitData(file, path, spec);
}

// `source` is the bytes of a path, or a qdlab._fits.Table.
py::dict FitTable(const py::object& source, const py::dict& given, std::uint64_t seed, int starts,
                  int jobs, int resamples) {
  const FitSpec spec = SpecFrom(given);
  std::optional<std::string> path;
  if (py::isinstance<py::bytes>(source)) path = source.cast<std::string>();
  FitData data = path ? FitData() : DataFrom(source);
  FitResult fit;
  BootstrapIntervals intervals;
  RunInterruptibly([&](const std::atomic<bool>& cancel) {
    if (path) data = ReadTableFile(*path, spec);
    const FitOptions options = {.seed = seed, .starts = starts, .jobs = jobs, .cancel = &cancel};
    fit = Fit(data, spec, options);
    RequireMinimum(fit);
    if (resamples > 0) intervals = Bootstrap(data, spec, fit, resamples, options);
  });

  py::list warnings;
  for (const auto* part : {&data.warnings, &fit.warnings, &intervals.warnings}) {
    for (const std::string& warning : *part) warnings.append(TextOf(warning));
  }
  py::list names;
  for (const std::string& name : fit.names) names.append(TextOf(name));
  py::dict result;
  result["names"] = names;
  result["coefficients"] = CopyOf(fit.coefficients);
  result["collinear"] = fit.collinear;
  result["fitted"] = CopyOf(fit.fitted);
  result["y"] = CopyOf(data.y);
  result["rows"] = CopyOf(data.rows);
  result["origins"] = data.origins;
  result["objective"] = fit.objective;
  result["status"] = Name(fit.status);
  result["starts"] = fit.starts;
  result["hits"] = fit.hits;
  result["counts"] = DictOf(fit.counts);
  result["seconds"] = fit.seconds;
  result["low"] = CopyOf(intervals.low);
  result["high"] = CopyOf(intervals.high);
  result["warnings"] = warnings;
  return result;
}

}  // namespace

void BindFits(py::module_& module) {
  module.def("fit", FitTable);
  module.def("formula_names", [](const std::string& formula) { return FormulaNames(formula); });
  module.attr("table_options") = kTableOptions;
  module.attr("intercept_name") = kInterceptName;
}

}  // namespace qdlab
