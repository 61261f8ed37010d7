#include "qdlab/experiments/suite/suite_problems.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "qdlab/core/error.h"
#include "qdlab/experiments/outside/outside_suite.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/experiments/suite/stored_problems.h"
#include "qdlab/experiments/suite/suite_grid.h"
#include "qdlab/fit/family.h"
#include "qdlab/support/file.h"
#include "qdlab/testproblems/model_family.h"

namespace qdlab {
namespace {

constexpr std::uint64_t kLargestDataFile = std::uint64_t{256} << 20U;

void ReadDesign(const SuiteValue& table, Design& design) {
  const SuiteValue* replicates = table.Find("replicates");
  if (replicates != nullptr) {
    const std::int64_t count = replicates->Integer(1, kMaxRuns);
    design = {true, count, count, count};
  }
  for (const auto& [key, member] :
       {std::pair("instances", &Design::instances), std::pair("starts", &Design::starts),
        std::pair("repeats", &Design::repeats)}) {
    const SuiteValue* count = table.Find(key);
    if (count == nullptr) continue;
    if (replicates != nullptr) count->Fail(fmt::format("give 'replicates' or '{}', not both", key));
    if (design.together) design = {.together = false};
    design.*member = 1;  // So that the limit below is shared among the other two.
    design.*member = count->Integer(1, kMaxRuns / design.replicates());
  }
}

// These have a table of their own, so that a misspelt limit cannot pass for a method's count.
OwnCounts ReadOwnLimits(const SuiteValue& table) {
  if (table.type != SuiteValue::Type::kTable || table.items.empty() ||
      table.items.size() > kMostOwnCounts) {
    table.Expected(
        fmt::format("a table of 1 to {} limits, such as {{ null_steps = 50 }}", kMostOwnCounts));
  }
  OwnCounts limits;
  for (const SuiteValue& value : table.items) {
    try {
      CheckCountName(value.key);
    } catch (const InputError& error) {
      value.Fail(error.what());
    }
    limits.emplace(value.key, value.Integer(0, Budget::kUnlimited));
  }
  return limits;
}

// A budget names its own currency: the limits that it leaves out are lifted.
Budget ReadBudget(const SuiteValue& table) {
  table.AllowKeys({"iterations", "qps", "evals", "seconds", "counts"});
  if (table.items.empty()) return {};
  Budget budget = kNoLimits;
  for (const CountLimit& limit : kCountLimits) {
    const SuiteValue* value = table.Find(limit.name);
    if (value != nullptr) budget.*limit.member = value->Integer(limit.lowest, Budget::kUnlimited);
  }
  if (const SuiteValue* value = table.Find("seconds")) {
    budget.seconds = value->Number(0, kMostSeconds);
  }
  if (const SuiteValue* counts = table.Find("counts")) budget.own = ReadOwnLimits(*counts);
  return budget;
}

FitRequest ReadFitRequest(const SuiteValue& table) {
  FitRequest request = {.style = OptionStyle::kKey};
  for (const std::string& key : DataFamilyKeys()) {
    const SuiteValue* value = table.Find(key);
    if (value == nullptr) continue;
    if (key == "start") {
      // It is also a key of the protocol, where it is a word.
      if (value->type != SuiteValue::Type::kTable) continue;
      for (const SuiteValue& item : value->items) request.start.emplace_back(item.key, item.text);
    } else if (value->type == SuiteValue::Type::kList) {
      std::vector<std::string>& list = request.lists[key];
      for (const SuiteValue& item : value->items) list.push_back(item.Text());
    } else if (value->type == SuiteValue::Type::kTable) {
      value->Expected("one value or a list");
    } else {
      request.texts[key] = value->text;
    }
  }
  return request;
}

// A `file` holds data if the table says how to fit them, and otherwise a model.
bool NamesData(const SuiteValue& table) {
  return table.Find("data") ||
         (table.Find("file") && (table.Find("loss") || table.Find("response")));
}

using FileNames = std::vector<std::string>;

// A family with the files that define it.
struct LoadedFamily {
  Family family;
  std::vector<SourceFile> files;  // As in SuiteProblem.
  std::vector<std::string> warnings;
  std::optional<std::uint64_t> fingerprint;
};

class ProblemReader {
 public:
  ProblemReader(const SuiteValue& table, ProblemCase common, const SuiteFolder& folder,
                std::vector<std::string>& warnings)
      : table_(table), common_(std::move(common)), folder_(folder), warnings_(warnings) {}

  void AddRegistered(const Family& family) {
    LoadedFamily loaded = {family};
    if (!family.text.empty()) {
      loaded.files = {{family.name + ".mod", family.text}};
      loaded.fingerprint = HashSource(family.text);
    }
    common_.encoding.clear();
    Add(std::move(loaded), "problem '" + family.name + "'", "");
  }

  void AddTable(const SuiteValue& name) {
    common_.origin = ProblemCase::Origin::kDataFile;
    FitRequest request = ReadFitRequest(table_);
    if (!common_.encoding.empty()) request.texts.emplace("encoding", common_.encoding);
    LoadedFamily loaded = {.files = {{name.Text(), ""}}};
    SourceFile& file = loaded.files[0];
    try {
      file.bytes = ReadFile(folder_.Locate(file.name), kLargestDataFile);
      loaded.family = DataFileFamily(file, request, &loaded.warnings);
      common_.fit = request.Record();
      if (!folder_.extracted.as_in_release_2) loaded.fingerprint = TableFingerprint(file, common_);
    } catch (const InputError& error) {
      throw InputError(name.place + ": " + error.what());
    }
    loaded.family.name = std::filesystem::path(file.name).stem().string() + "-" +
                         (common_.fit.contains("loss") ? common_.fit["loss"] : "l1");
    Add(std::move(loaded), name.Text(), "");
  }

  // One problem for each set of data files. Where there are several, the label tells them apart.
  void AddModel(const SuiteValue& name) {
    common_.origin = ProblemCase::Origin::kModelFile;
    const std::vector<FileNames> sets = DataSets(name);
    for (const FileNames& dat : sets) {
      common_.dat = dat;
      std::string suffix;
      for (const std::string& file : dat) suffix += "-" + DistinctName(file, sets);
      // By itself, m.mod with m.dat is just "m".
      const bool namesake = suffix == "-" + std::filesystem::path(name.Text()).stem().string();
      if (sets.size() == 1 && (namesake || table_.Find("label") != nullptr)) suffix.clear();
      Add(LoadModel(name, dat), name.Text(), suffix);
    }
  }

  void AddPython(const SuiteValue& function, std::vector<SourceFile>& code_files) {
    const auto no_files = std::make_shared<const std::vector<SourceFile>>();
    for (MethodCase& point : ReadPythonProblem(table_, function, folder_.Base(), code_files)) {
      ProblemCase problem = common_;
      problem.origin = ProblemCase::Origin::kPython;
      problem.problem_class = "python";
      problem.name = point.outside.entry;
      problem.group = point.group;
      problem.label = point.label;
      problem.shown = point.shown;
      problem.version = point.version;
      problem.settings = point.settings;
      problem.words = point.words;
      problem.outside = std::move(point.outside);
      problems.push_back({std::move(problem), nullptr, no_files, &table_});
    }
  }

  std::vector<SuiteProblem> problems;

 private:
  [[nodiscard]] LoadedFamily LoadModel(const SuiteValue& name, const FileNames& dat) const {
    const std::string& file = name.Text();
    const auto read = [&](const std::string& other) {
      return ReadFile(folder_.Locate(other), Model::kLargestFile);
    };
    try {
      const std::string text = read(file);
      ModelInputs inputs = {dat, read, common_.encoding, "encoding",
                            folder_.extracted.as_in_release_2};
      if (inputs.as_in_release_2 && inputs.encoding.empty()) {
        inputs.encoding = EncodingInRelease2(text);
      }
      const Model model(file, text, inputs);
      LoadedFamily loaded = {ModelFamily(file, text, model), {{file, text}}, model.warnings()};
      for (const ModelFile& more : model.files()) loaded.files.push_back({more.name, more.bytes});
      if (!inputs.as_in_release_2) loaded.fingerprint = model.fingerprint();
      return loaded;
    } catch (const InputError& error) {
      throw InputError(name.place + ": " + error.what());
    }
  }

  // Whether these data files give the model all that it needs, and nothing twice.
  [[nodiscard]] bool Completes(const SuiteValue& name, const FileNames& dat) const {
    try {
      const Family family = LoadModel(name, dat).family;
      static_cast<void>(family.make(ExpandGrid(Axes(), family.parameters, "")[0].settings, {}));
      return true;
    } catch (const InputError&) {
      return false;
    }
  }

  // The key `dat`. Each entry of a list is a set of its own, and an inner list is read together.
  [[nodiscard]] std::vector<FileNames> DataSets(const SuiteValue& name) const {
    const SuiteValue* dat = table_.Find("dat");
    if (dat == nullptr) return {FileNames()};
    std::vector<FileNames> sets;
    FileNames plain;
    for (const SuiteValue& entry : dat->Each()) {
      sets.emplace_back();
      for (const SuiteValue& file : entry.Each()) sets.back().push_back(file.Text());
      if (entry.type != SuiteValue::Type::kList) plain.push_back(entry.Text());
    }
    if (sets.size() == 1 || plain.size() < sets.size() || !Completes(name, plain)) return sets;
    // The files also make sense together, which is how a command line would read them.
    const bool apart =
        std::ranges::all_of(sets, [&](const FileNames& set) { return Completes(name, set); });
    warnings_.push_back(
        dat->place +
        (apart ? ": each of these data files makes a problem of its own; to read them together, "
                 "write dat = [[...]]"
               : ": these data files complete the model only together, so they make one problem; "
                 "dat = [[...]] says so"));
    return apart ? sets : std::vector<FileNames>{plain};
  }

  // A data file's name for a label: its stem, or all of it if another file has that stem too.
  static std::string DistinctName(const std::string& file, const std::vector<FileNames>& sets) {
    const std::filesystem::path stem = std::filesystem::path(file).stem();
    for (const FileNames& set : sets) {
      for (const std::string& other : set) {
        if (other != file && std::filesystem::path(other).stem() == stem) return file;
      }
    }
    return stem.string();
  }

  [[nodiscard]] std::vector<SuiteValue> Axes() const {
    std::vector<SuiteValue> axes;
    if (const SuiteValue* set = table_.Find("set")) {
      if (set->type != SuiteValue::Type::kTable) set->Expected("a table, such as { n = 10 }");
      axes = set->items;
    }
    for (const std::string& key : LossNumberNames()) {
      if (const SuiteValue* value = table_.Find(key)) axes.push_back(*value);
    }
    return axes;
  }

  // `suffix` follows the family's name, or the user's label, in each problem's label.
  void Add(LoadedFamily loaded, const std::string& owner, const std::string& suffix) {
    warnings_.insert(warnings_.end(), loaded.warnings.begin(), loaded.warnings.end());
    const auto family = std::make_shared<const Family>(std::move(loaded.family));
    const auto files = std::make_shared<const std::vector<SourceFile>>(std::move(loaded.files));
    const SuiteValue* label = table_.Find("label");
    for (const GridPoint& point : ExpandGrid(Axes(), family->parameters, owner)) {
      if (std::ssize(problems) >= kMaxCells) {
        table_.Fail(fmt::format("more than the limit of {} problems", kMaxCells));
      }
      ProblemCase problem = common_;
      problem.name = family->name;
      problem.group = (label != nullptr ? label->Text() : family->name) + suffix;
      problem.shown = label != nullptr ? point.swept : point.all;
      problem.label = LabelOf(problem.group, problem.shown);
      problem.problem_class = family->problem_class;
      problem.version = family->version;
      problem.seeded = family->seeded;
      problem.fingerprint = loaded.fingerprint;
      problem.settings = point.settings;
      for (const Parameter& parameter : family->parameters) {
        if (!point.settings.contains(parameter.name) && !std::isnan(parameter.default_value)) {
          problem.defaults[parameter.name] = DefaultOf(parameter, AllSettings(problem));
        }
      }
      const Settings all = AllSettings(problem);
      problem.words = WordsOf(all, family->parameters);
      problem.unkeyed = UnkeyedOf(all, family->parameters);
      problems.push_back({std::move(problem), family, files, &table_});
    }
  }

  const SuiteValue& table_;
  ProblemCase common_;
  const SuiteFolder& folder_;
  std::vector<std::string>& warnings_;
};

// Each problem under each point of the grid that its key `transform` gives.
std::vector<SuiteProblem> Transformed(const std::vector<SuiteProblem>& problems,
                                      const SuiteValue& transform, bool labelled) {
  if (transform.type != SuiteValue::Type::kTable) {
    transform.Expected("a table, such as { f_scale = [1, 10], rotate = true }");
  }
  const std::vector<GridPoint> points =
      ExpandGrid(transform.items, TransformationParameters(), "'transform'");
  if (std::ssize(points) * std::ssize(problems) > kMaxCells) {
    transform.Fail(fmt::format("more than the limit of {} problems", kMaxCells));
  }
  std::vector<SuiteProblem> transformed;
  for (const SuiteProblem& plain : problems) {
    const Settings own = AllSettings(plain.problem);
    for (const GridPoint& point : points) {
      ProblemCase& problem = transformed.emplace_back(plain).problem;
      problem.transform = point.settings;
      for (ShownSetting setting : labelled ? point.swept : point.all) {
        if (own.contains(setting.name)) setting.name.insert(0, "transform_");
        problem.shown.push_back(std::move(setting));
      }
      problem.label = LabelOf(problem.group, problem.shown);
    }
  }
  return transformed;
}

void AddByName(const SuiteValue& name, const Registry& registry, ProblemReader& reader) {
  const std::string& text = name.Text();
  const Family* family = nullptr;
  try {
    family = &registry.FindFamily(text);
  } catch (const InputError& error) {
    name.Fail(error.what());
  }
  reader.AddRegistered(*family);
}

void AddByClass(const SuiteValue& name, const Registry& registry, ProblemReader& reader) {
  std::set<std::string> classes;
  for (const Family& family : registry.families()) {
    classes.insert(family.problem_class);
    if (family.problem_class == name.Text()) reader.AddRegistered(family);
  }
  if (!classes.contains(name.Text())) {
    name.Fail(UnknownName("class", name.Text(), {classes.begin(), classes.end()}));
  }
}

}  // namespace

std::vector<std::string> ProtocolKeys() {
  return {"replicates",   "instances", "starts", "repeats", "start",
          "start_radius", "target",    "budget", "encoding"};
}

void ReadProtocol(const SuiteValue& table, ProblemCase& problem) {
  ReadDesign(table, problem.design);
  const SuiteValue* start = table.Find("start");
  if (start != nullptr && !(start->type == SuiteValue::Type::kTable && table.Find("formula"))) {
    if (start->text != "random" && start->text != "standard") {
      start->Expected(R"("standard" or "random")");
    }
    problem.random_start = start->text == "random";
  }
  if (const SuiteValue* radius = table.Find("start_radius")) {
    problem.start_radius = radius->Number(0, 1e100);
  }
  if (const SuiteValue* target = table.Find("target")) problem.target = target->Number(0, 1e100);
  if (const SuiteValue* budget = table.Find("budget")) problem.budget = ReadBudget(*budget);
  if (const SuiteValue* encoding = table.Find("encoding")) problem.encoding = encoding->Text();
}

std::vector<SuiteProblem> ReadProblems(const SuiteValue& table, const ProblemCase& defaults,
                                       const SuiteFolder& folder, const Registry& registry,
                                       std::vector<SourceFile>& code_files,
                                       std::vector<std::string>& warnings) {
  std::vector<std::string> keys = ProtocolKeys();
  keys.insert(keys.end(), {"name", "class", "file", "data", "dat", "set", "delta", "label", "study",
                           "methods", "x0", "id", "python", "transform"});
  if (table.Find("python")) keys.insert(keys.end(), {"sources", "version"});
  if (NamesData(table)) {
    keys.insert(keys.end(), DataFamilyKeys().begin(), DataFamilyKeys().end());
    for (const std::string& name : LossNumberNames()) keys.push_back(name);
  }
  table.AllowKeys(keys);
  const SuiteValue* source = nullptr;
  for (const std::string_view key : {"name", "class", "file", "data", "python"}) {
    const SuiteValue* value = table.Find(key);
    if (value == nullptr) continue;
    if (source != nullptr) {
      value->Fail(
          fmt::format("give '{}' or '{}', not both; 'label' renames a problem", source->key, key));
    }
    source = value;
  }
  if (source == nullptr)
    table.Fail("a [[problem]] needs a 'name', a 'class', a 'file', 'data' or 'python'");

  ProblemCase common = defaults;
  ReadProtocol(table, common);
  if (const SuiteValue* tag = table.Find("study")) common.study = tag->Text();
  if (const SuiteValue* id = table.Find("id")) {
    common.id = id->Text();
    if (common.id.empty()) id->Expected("some text");
  }
  if (const SuiteValue* x0 = table.Find("x0")) {
    if (table.Find("start") && common.random_start) x0->Fail("'x0' contradicts a random start");
    for (const SuiteValue& value : x0->Each()) common.x0.push_back(value.Number(-1e300, 1e300));
    common.random_start = false;
  }
  if (const SuiteValue* dat = table.Find("dat");
      dat && (source->key != "file" || NamesData(table))) {
    dat->Fail("'dat' names the data files of a model, and so needs 'file' to name that model");
  }
  ProblemReader reader(table, common, folder, warnings);
  for (const SuiteValue& name : source->Each()) {
    if (source->key == "name") {
      AddByName(name, registry, reader);
    } else if (source->key == "class") {
      AddByClass(name, registry, reader);
    } else if (source->key == "python") {
      reader.AddPython(name, code_files);
    } else if (NamesData(table)) {
      reader.AddTable(name);
    } else {
      reader.AddModel(name);
    }
  }
  const SuiteValue* const transform = table.Find("transform");
  return transform != nullptr
             ? Transformed(reader.problems, *transform, table.Find("label") != nullptr)
             : std::move(reader.problems);
}

}  // namespace qdlab
