// Problems that need no Python to be evaluated: the built-in ones, those of model files, and the
// recordings of from_numpy.

#include <tuple>

#include "qdlab/experiments/registry.h"
#include "qdlab/model/model.h"
#include "qdlab/model/recording.h"
#include "qdlab/python/binding/named_problem.h"
#include "qdlab/support/table/reduced_table.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// The seeds of `qdlab solve --seed`.
InstanceSeeds SeedsOfSolve(std::uint64_t seed) {
  return {DeriveSeed(seed, "instance"), DeriveSeed(seed, "standard start")};
}

template <typename Make>
Instance WithoutGil(const Make& make) {
  const py::gil_scoped_release released;
  return make();
}

NamedProblem BuiltInProblem(const std::string& name, const py::dict& given, std::uint64_t seed,
                            const py::object& recipe) {
  const Family& family = TheRegistry().FindFamily(Printable(name));
  const Settings settings = SettingsOf(given, family.parameters, "problem '" + name + "'");
  return {name, WithoutGil([&] { return family.make(settings, SeedsOfSolve(seed)); }), recipe};
}

// Of a qdlab._models.Data.
ArrayData ArrayDataOf(py::handle data) {
  ArrayData array = {.name = data.attr("name").cast<std::string>()};
  for (const py::handle axis : data.attr("axes")) {
    array.axes.push_back({axis.attr("size").cast<std::int64_t>(),
                          axis.attr("labels").cast<std::vector<ArrayData::Label>>()});
  }
  array.values = Array(data.attr("values")).Copy();
  return array;
}

void WarnCaller(const std::string& warning) {
  py::module_::import("warnings").attr("warn")(TextOf(warning), py::arg("stacklevel") = 3);
}

// The model's file, its data files, their encoding, the bytes of files by name, and the arrays.
using ModelSource =
    std::tuple<std::string, std::vector<std::string>, std::string, py::dict, py::list>;

// Files whose bytes the source lacks are read, and added to it.
Model ModelOf(const ModelSource& source) {
  const auto& [name, dat, encoding, known, arrays] = source;
  const auto read = [&files = known](const std::string& file) {
    const py::bytes key(file);
    if (!files.contains(key)) files[key] = py::bytes(ReadFromFolder({})(file));
    return files[key].cast<std::string>();
  };
  ModelInputs inputs = {
      .data = dat, .read = read, .encoding = encoding, .encoding_option = "encoding="};
  for (const py::handle data : arrays) inputs.arrays.push_back(ArrayDataOf(data));
  return {name, read(name), inputs};
}

// Takes from the source's tables the columns that the model does not read.
void ReduceTables(const ModelSource& source) {
  const Model model = ModelOf(source);
  for (const ModelFile& file : model.files()) {
    const std::vector<TableUse> uses = model.TableUses(file.name);
    if (uses.empty()) continue;
    if (const std::optional<std::string> reduced = ReduceTable(file.bytes, uses)) {
      std::get<py::dict>(source)[py::bytes(file.name)] = py::bytes(*reduced);
    } else {
      WarnCaller(file.name + " is stored whole, with any columns that nothing reads");
    }
  }
}

NamedProblem ModelProblem(const ModelSource& source, const py::dict& given, std::uint64_t seed,
                          const py::object& recipe) {
  const Model model = ModelOf(source);
  const std::string& name = std::get<0>(source);
  for (const std::string& warning : model.warnings()) WarnCaller(warning);
  const Settings settings = SettingsOf(given, model.parameters(), "problem '" + name + "'");
  const InstanceSeeds seeds = SeedsOfSolve(seed);
  return {name,
          WithoutGil([&] { return model.Instantiate(settings, seeds.instance, seeds.start); }),
          recipe};
}

NamedProblem RecordedProblem(const std::string& name, const py::bytes& recording,
                             const py::object& recipe) {
  const std::string_view bytes = recording;
  NamedProblem problem(name, WithoutGil([&] { return ReadRecording(bytes); }), recipe);
  problem.recording = recording;
  return problem;
}

std::vector<std::string> ProblemNames(const std::string& problem_class) {
  std::vector<std::string> names;
  for (const Family& family : TheRegistry().families()) {
    if (problem_class.empty() || family.problem_class == problem_class) {
      names.push_back(family.name);
    }
  }
  return names;
}

}  // namespace

const Registry& TheRegistry() {
  static const Registry registry = BuiltInRegistry();
  return registry;
}

void BindCatalogue(py::module_& module) {
  module.def("built_in_problem", BuiltInProblem);
  module.def("model_problem", ModelProblem);
  module.def("reduce_tables", ReduceTables);
  module.def("read_recording", RecordedProblem);
  module.def("problem_names", ProblemNames);
}

}  // namespace qdlab
