// A suite's [[problem]].

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>

#include "qdlab/core/error.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/experiments/suite/stored_problems.h"
#include "qdlab/experiments/suite/suite_entries.h"
#include "qdlab/experiments/suite/suite_grid.h"
#include "qdlab/fit/family.h"
#include "qdlab/support/file.h"
#include "qdlab/support/text.h"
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
    value.Blame([&] { CheckCountName(value.key); });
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
  ProblemReader(const SuiteValue& table, const ProblemCase& common, const SuiteContext& context)
      : table_(table), common_{common, &table}, context_(context) {}

  // `source` is one value of the key that says where the problem comes from.
  void Read(const SuiteValue& source) {
    const std::string& text = source.Text();
    if (source.key == "python") return AddPython(source);
    if (source.key == "class") return AddClass(source);
    if (source.key != "name") return NamesData(table_) ? AddTable(source) : AddModel(source);
    AddRegistered(*source.Blame([&] { return &context_.registry.FindFamily(text); }));
  }

  std::vector<SuiteProblem> problems;

 private:
  void AddClass(const SuiteValue& name) {
    std::set<std::string> classes;
    for (const Family& family : context_.registry.families()) {
      classes.insert(family.problem_class);
      if (family.problem_class == name.Text()) AddRegistered(family);
    }
    if (!classes.contains(name.Text())) {
      name.Fail(UnknownName("class", name.Text(), {classes.begin(), classes.end()}));
    }
  }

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
    name.Blame([&] {
      file.bytes = ReadFile(context_.folder.Locate(file.name), kLargestDataFile);
      loaded.family = DataFileFamily(file, request, &context_.suite.warnings);
      common_.fit = request.Record();
      if (!context_.folder.extracted.as_in_release_2)
        loaded.fingerprint = TableFingerprint(file, common_);
    });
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
      if (sets.size() == 1 && (namesake || labelled_)) suffix.clear();
      Add(name.Blame([&] { return LoadModel(name.Text(), dat); }), name.Text(), suffix);
    }
  }

  void AddPython(const SuiteValue& function) {
    common_.origin = ProblemCase::Origin::kPython;
    common_.problem_class = "python";
    for (const GridPoint& point : ReadOutsideCode(table_, function, Axes(), context_)) {
      AddPoint(point).name = point.outside.entry;
    }
  }

  [[nodiscard]] LoadedFamily LoadModel(const std::string& file, const FileNames& dat) const {
    const auto read = [&](const std::string& other) {
      return ReadFile(context_.folder.Locate(other), Model::kLargestFile);
    };
    const std::string text = read(file);
    ModelInputs inputs = {dat, read, common_.encoding, "encoding",
                          context_.folder.extracted.as_in_release_2};
    if (inputs.as_in_release_2 && inputs.encoding.empty()) {
      inputs.encoding = EncodingInRelease2(text);
    }
    const Model model(file, text, inputs);
    LoadedFamily loaded = {ModelFamily(file, text, model), {{file, text}}, model.warnings()};
    for (const ModelFile& more : model.files()) loaded.files.push_back({more.name, more.bytes});
    if (!inputs.as_in_release_2) loaded.fingerprint = model.fingerprint();
    return loaded;
  }

  // Whether these data files give the model all that it needs, and nothing twice.
  [[nodiscard]] bool Completes(const SuiteValue& name, const FileNames& dat) const {
    try {
      const Family family = LoadModel(name.Text(), dat).family;
      const GridPoint first = ExpandParameters({}, Axes(), labelled_, family.parameters, "")[0];
      static_cast<void>(family.make(first.settings, {}));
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
    context_.suite.warnings.push_back(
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
    if (const SuiteValue* set = table_.Find("set"))
      axes = set->Entries("a table, such as { n = 10 }");
    for (const std::string& key : LossNumberNames()) {
      if (const SuiteValue* value = table_.Find(key)) axes.push_back(*value);
    }
    return axes;
  }

  SuiteProblem& AddPoint(const GridPoint& point) {
    RequireFewPoints(table_, problems.size() + 1);
    static_cast<GridPoint&>(common_) = point;
    return problems.emplace_back(common_);
  }

  // `suffix` follows the family's name, or the user's label, in each problem's label.
  void Add(LoadedFamily loaded, const std::string& owner, const std::string& suffix) {
    std::ranges::move(loaded.warnings, std::back_inserter(context_.suite.warnings));
    common_.family = std::make_shared<const Family>(std::move(loaded.family));
    common_.files = std::make_shared<const std::vector<SourceFile>>(std::move(loaded.files));
    const Family& family = *common_.family;
    common_.problem_class = family.problem_class;
    common_.seeded = family.seeded;
    common_.fingerprint = loaded.fingerprint;
    const GridPoint base = {.group = table_.TextOr("label", family.name) + suffix,
                            .name = family.name,
                            .version = family.version};
    for (const GridPoint& point :
         ExpandParameters(base, Axes(), labelled_, family.parameters, owner)) {
      SuiteProblem& problem = AddPoint(point);
      for (const Parameter& parameter : family.parameters) {
        if (!point.settings.contains(parameter.name) && !std::isnan(parameter.default_value)) {
          problem.defaults[parameter.name] = DefaultOf(parameter, AllSettings(problem));
        }
      }
      ClassifySettings(AllSettings(problem), family.parameters, problem);
    }
  }

  const SuiteValue& table_;
  const bool labelled_ = table_.Find("label") != nullptr;
  SuiteProblem common_;
  const SuiteContext& context_;
};

ShownSetting SetTransformation(const SuiteValue& value, SuiteProblem& problem) {
  ShownSetting setting = ReadSetting(value, TransformationParameters(), "'transform'");
  problem.transform[value.key] = setting.value;
  if (problem.settings.contains(value.key) || problem.defaults.contains(value.key)) {
    setting.name.insert(0, "transform_");
  }
  return setting;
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
  problem.encoding = table.TextOr("encoding", problem.encoding);
}

std::vector<SuiteProblem> ReadProblems(const SuiteValue& table, const ProblemCase& defaults,
                                       const SuiteContext& context) {
  std::vector<std::string> keys = ProtocolKeys();
  keys.insert(keys.end(), {"name", "class", "file", "data", "dat", "set", "delta", "label", "study",
                           "methods", "x0", "id", "python", "transform"});
  if (table.Find("python")) keys.insert(keys.end(), {"sources", "version"});
  if (NamesData(table)) {
    keys.insert(keys.end(), DataFamilyKeys().begin(), DataFamilyKeys().end());
    for (const std::string& name : LossNumberNames()) keys.push_back(name);
  }
  table.AllowKeys(keys);
  const SuiteValue* source =
      table.FindOneOf({"name", "class", "file", "data", "python"}, "; 'label' renames a problem");
  if (source == nullptr)
    table.Fail("a [[problem]] needs a 'name', a 'class', a 'file', 'data' or 'python'");

  ProblemCase common = defaults;
  ReadProtocol(table, common);
  common.study = table.TextOr("study", "");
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
  ProblemReader reader(table, common, context);
  for (const SuiteValue& name : source->Each()) reader.Read(name);
  if (const SuiteValue* transform = table.Find("transform")) {
    for (const SuiteValue& axis :
         transform->Entries("a table, such as { f_scale = [1, 10], rotate = true }")) {
      ExpandAxis(axis, table.Find("label") != nullptr, reader.problems, SetTransformation);
    }
  }
  return std::move(reader.problems);
}

}  // namespace qdlab
