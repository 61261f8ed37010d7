// Reading results, saving a figure, and the command line.

#include <mutex>
#include <variant>

#include "qdlab/cli/main.h"
#include "qdlab/experiments/outside/python_worker.h"
#include "qdlab/experiments/store/columns.h"
#include "qdlab/experiments/store/run_source.h"
#include "qdlab/python/binding/binding.h"
#include "qdlab/support/file.h"
#include "qdlab/support/output.h"

namespace qdlab {
namespace {

// The values of one column, of which only the vector of its type is used.
struct ColumnData {
  std::string name;
  hdf5::Element element;
  std::vector<std::int64_t> integers = {};
  Vector reals = {};
  std::vector<std::string> texts = {};

  void Add(ColumnValue value) {
    if (auto* text = std::get_if<std::string>(&value)) texts.push_back(std::move(*text));
    if (const auto* real = std::get_if<double>(&value)) reals.push_back(*real);
    if (const auto* integer = std::get_if<std::int64_t>(&value)) integers.push_back(*integer);
  }

  [[nodiscard]] py::object ToPython() const {
    if (element == hdf5::Element::kReal) return CopyOf(reals);
    if (element != hdf5::Element::kText) return CopyOf(integers);
    py::list list;
    for (const std::string& text : texts) list.append(TextOf(text));
    return list;
  }
};

py::dict DictOf(const std::vector<ColumnData>& columns) {
  py::dict dict;
  for (const ColumnData& column : columns) dict[TextOf(column.name)] = column.ToPython();
  return dict;
}

// The columns of the runs, those of the histories, the points, and what the file lacks.
py::tuple ReadResultFile(const std::string& path, bool with_points, bool with_histories) {
  using enum hdf5::Element;
  std::vector<ColumnData> runs;
  std::vector<ColumnData> histories = {{"run", kInteger}};
  std::vector<Vector> points;
  std::string missing;
  RunInterruptibly([&](const std::atomic<bool>& cancel) {
    const std::lock_guard files(ResultFilesMutex());
    RunSource source(path, {.points = with_points, .histories = with_histories});
    const Study& study = source.header().study;
    const std::vector<Column> columns = RunColumns(study, source.header().format);
    for (const Column& column : columns) runs.push_back({column.name, column.element});
    const std::vector<HistoryColumn> history = HistoryColumns(study, source.header().format);
    for (const HistoryColumn& column : history) histories.push_back({column.name, column.element});
    RunRecord run;
    for (std::int64_t row = 0; !cancel && source.Next(run); ++row) {
      for (std::size_t k = 0; k < columns.size(); ++k) runs[k].Add(columns[k].get(run));
      if (with_points) points.push_back(run.summary.x);
      for (std::size_t entry = 0; entry < run.history.size(); ++entry) {
        histories[0].Add(row);
        for (std::size_t k = 0; k < history.size(); ++k) {
          const double value = history[k].Get(study, run, entry);
          histories[k + 1].Add(history[k].element == kReal
                                   ? ColumnValue(value)
                                   : ColumnValue(static_cast<std::int64_t>(value)));
        }
      }
    }
    missing = DescribeMissing(source.header(), source.coverage());
  });
  py::list arrays;
  for (const Vector& point : points) arrays.append(CopyOf(point));
  return py::make_tuple(DictOf(runs), DictOf(histories), arrays, TextOf(missing));
}

// Writes the files by the rule for every output. `is_ours` takes the bytes of a path.
void WriteOutputs(const std::string& folder, const std::vector<std::string>& names,
                  const std::vector<std::string>& contents, const py::function& is_ours,
                  bool force) {
  const auto objection = [&](const std::filesystem::path& path) {
    return is_ours(py::bytes(path.string())).cast<bool>() ? "" : "not saved by qdlab, or edited";
  };
  const auto places = ClaimOutputs(folder, names, objection, {.force = force});
  for (std::size_t k = 0; k < places.size(); ++k) WriteFile(places[k], contents[k]);
}

int RunCommandLine(std::vector<std::string> words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size());
  for (std::string& word : words) pointers.push_back(word.data());
  return Main(static_cast<int>(pointers.size()), pointers.data(), TheRegistry());
}

}  // namespace

void BindStudies(py::module_& module) {
  module.def("write_outputs", WriteOutputs);
  module.def("read_results", ReadResultFile);
  module.def("main", RunCommandLine, py::call_guard<py::gil_scoped_release>());
  module.def("set_host", [](const std::string& interpreter, const std::string& package_parent) {
    SetPythonHost(interpreter, package_parent);
  });
}

}  // namespace qdlab
