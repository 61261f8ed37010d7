#include "qdlab/experiments/suite.h"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <map>
#include <set>
#include <tuple>

#include "qdlab/core/error.h"
#include "qdlab/experiments/outside/code_files.h"
#include "qdlab/experiments/outside/problem_worker.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/experiments/suite/stored_problems.h"
#include "qdlab/experiments/suite/suite_entries.h"
#include "qdlab/experiments/suite/suite_grid.h"
#include "qdlab/support/embedded_file.h"
#include "qdlab/support/encoding.h"
#include "qdlab/support/file.h"

namespace qdlab {

std::span<const EmbeddedFile> SuiteFiles();

namespace {

const std::vector<SuiteValue>& TablesOf(const SuiteValue& root, const std::string& key) {
  const SuiteValue* list = root.Find(key);
  if (list == nullptr) root.Fail(fmt::format("the suite has no [[{}]]", key));
  if (list->type != SuiteValue::Type::kList || list->items.empty() ||
      list->items[0].type != SuiteValue::Type::kTable) {
    list->Fail(fmt::format("write [[{}]], with two brackets, above each one", key));
  }
  return list->items;
}

Storage ReadStorage(const SuiteValue& root) {
  Storage storage;
  if (const SuiteValue* store = root.Find("store")) {
    storage.points = storage.histories = false;
    for (const SuiteValue& item :
         store->type == SuiteValue::Type::kList ? store->items : store->Each()) {
      const std::string& word = item.Text();
      if (word != "points" && word != "histories" && word != "all" && word != "none") {
        item.Fail(UnknownName("thing to store", word, {"points", "histories", "all", "none"}));
      }
      storage.points |= word == "points" || word == "all";
      storage.histories |= word == "histories" || word == "all";
    }
  }
  if (const SuiteValue* limit = root.Find("history_limit")) {
    storage.history_limit = limit->Integer(2, 10'000'000);
  }
  return storage;
}

// Whether the problem's key `methods` has this name for the method.
bool IsCalled(const SuiteMethod& entry, const SuiteValue& name) {
  return name.Text() == entry.points[0].group || name.Text() == entry.points[0].name;
}

bool RunsOn(const SuiteMethod& entry, const SuiteProblem& problem) {
  if (!entry.tags.empty() && !entry.tags.contains(problem.study)) return false;
  const SuiteValue* wanted = problem.table->Find("methods");
  return wanted == nullptr || std::ranges::any_of(wanted->Each(), [&](const SuiteValue& name) {
           return IsCalled(entry, name);
         });
}

void CheckMethodNames(const SuiteValue& problem, const std::vector<SuiteMethod>& methods) {
  if (const SuiteValue* delta = problem.Find("delta")) {
    for (const SuiteValue& value : delta->Each()) static_cast<void>(value.Number(0, kInfinity));
  }
  const SuiteValue* wanted = problem.Find("methods");
  if (wanted == nullptr) return;
  std::vector<std::string> names;
  for (const SuiteMethod& entry : methods)
    names.insert(names.end(), {entry.points[0].group, entry.points[0].name});
  for (const SuiteValue& name : wanted->Each()) {
    if (std::ranges::count(names, name.Text()) == 0) {
      name.Fail(UnknownName("[[method]]", name.Text(), names));
    }
  }
}

auto OrderOf(const MethodCase& method) {
  return std::tuple(method.group, method.name, AllSettings(method), method.label,
                    method.outside.content);
}

// Lists the study's methods and cells, in an order that does not depend on the file's.
void AddCells(const std::vector<SuiteProblem>& problems, const std::vector<SuiteMethod>& methods,
              Study& study) {
  struct Uses {
    MethodCase method;
    std::vector<int> problems;
  };
  std::map<decltype(OrderOf({})), Uses> uses;
  std::map<const SuiteMethod*, std::vector<MethodCase*>> cases_of;
  std::int64_t cells = 0;
  std::int64_t runs = 0;
  for (int p = 0; p < std::ssize(problems); ++p) {
    const SuiteProblem& problem = problems[p];
    std::set<std::string> labels;
    for (const SuiteMethod& entry : methods) {
      if (!RunsOn(entry, problem)) continue;
      for (const MethodCase& method : MethodCases(entry, *problem.table)) {
        if (!labels.insert(method.label).second) {
          entry.table->Fail(
              fmt::format("two methods are called '{}'; give one a 'label'", method.label));
        }
        Uses& use = uses.try_emplace(OrderOf(method), Uses{method}).first->second;
        if (use.problems.empty() || !cases_of.contains(&entry)) {
          cases_of[&entry].push_back(&use.method);
        }
        use.problems.push_back(p);
        runs += problem.design.replicates();
        if (++cells > kMaxCells || runs > kMaxRuns) {
          problem.table->Fail(fmt::format(
              "the suite is past the limit of {} runs, or of {} pairs of a problem and a method",
              kMaxRuns, kMaxCells));
        }
      }
    }
    if (labels.empty())
      problem.table->Fail("no method runs on this problem; see 'study' and 'methods'");
  }
  int place = 0;
  for (const SuiteMethod& entry : methods) {
    if (!cases_of.contains(&entry))
      entry.table->Fail("this method runs on no problem; see 'study' and 'methods'");
    for (MethodCase* method : cases_of[&entry]) {
      if (method->place == 0) method->place = ++place;
    }
  }
  for (const auto& [order, use] : uses) {
    for (const int p : use.problems)
      study.cells.push_back({p, static_cast<int>(study.methods.size())});
    study.methods.push_back(use.method);
  }
  std::ranges::stable_sort(study.cells, {}, &Cell::problem);
}

void AddProblem(const SuiteProblem& entry, const Extracted& extracted, Study& study) {
  ProblemCase& problem = study.problems.emplace_back(entry);
  if (problem.outside) return Identify(study, problem);  // Its worker describes it later.
  for (const SourceFile& file : *entry.files) {
    (problem.file < 0 ? problem.file : problem.more_files.emplace_back()) =
        InternFile(file, study.files);
  }
  if (!extracted.draws.empty()) {
    // Release 2 wrote the second of these names.
    ProblemCase by_bytes = problem;
    by_bytes.fingerprint.reset();
    for (const ProblemCase* spelled : {&problem, &by_bytes}) {
      const auto pinned = extracted.draws.find(SpellingName(study, *spelled));
      if (pinned != extracted.draws.end()) problem.inherited = pinned->second;
    }
  }
  Identify(study, problem);
  Instance instance;
  try {
    instance = entry.table->Blame(
        [&] { return entry.family->make(problem.settings, SeedsOf(problem, {})); });
  } catch (const std::bad_alloc&) {
    throw OutOfMemory(fmt::format("the problem {} ({})", problem.label, entry.table->place));
  }
  problem.variables = instance.problem->shape().variables;
  problem.maximize = instance.problem->shape().maximize;
}

void CheckOwnStart(const SuiteProblem& entry, const ProblemCase& problem) {
  if (!problem.x0.empty() && std::ssize(problem.x0) != problem.variables) {
    entry.table->Find("x0")->Fail(fmt::format("'x0' has {} values, but '{}' has {} variables",
                                              problem.x0.size(), problem.label, problem.variables));
  }
}

void SortProblems(std::vector<SuiteProblem>& problems) {
  std::set<std::pair<std::string, std::string>> labels;
  for (const SuiteProblem& entry : problems) {
    if (!labels.emplace(entry.study, entry.label).second) {
      entry.table->Fail(
          fmt::format("two problems are called '{}'; give one a 'label'", entry.label));
    }
  }
  std::ranges::sort(problems, {}, [](const ProblemCase& p) {
    return std::tie(p.study, p.group, p.settings, p.transform, p.label);
  });
}

}  // namespace

Suite ParseSuite(std::string_view text, const std::filesystem::path& path,
                 const Registry& registry) {
  const SuiteValue root = ParseToml(text, path.string());
  std::vector<std::string> keys = ProtocolKeys();
  keys.insert(keys.end(), {"name", "description", "seed", "store", "history_limit", "problem",
                           "method", "extracted"});
  // The report reads these from the stored text. No run depends on them.
  keys.insert(keys.end(), {"style", "report", "figure", "table", "text"});
  root.AllowKeys(keys);

  Suite suite;
  const SuiteContext context = {registry, {path.parent_path(), ReadExtracted(root)}, suite};
  Study& study = suite.study;
  study.text = text;
  study.name = root.TextOr("name", path.stem());
  study.description = root.TextOr("description", "");
  if (const SuiteValue* seed = root.Find("seed")) study.seed = seed->Integer(0, Budget::kUnlimited);
  study.storage = ReadStorage(root);
  ProblemCase defaults;
  ReadProtocol(root, defaults);

  std::vector<SuiteMethod> methods;
  std::vector<SuiteProblem> problems;
  const std::vector<SuiteValue>& problem_tables = TablesOf(root, "problem");
  for (const SuiteValue& table : TablesOf(root, "method"))
    methods.push_back(ReadMethod(table, context));
  for (const SuiteValue& table : problem_tables) {
    std::ranges::move(ReadProblems(table, defaults, context), std::back_inserter(problems));
    CheckMethodNames(table, methods);
    RequireFewPoints(table, problems.size());
  }
  SortProblems(problems);
  AddCells(problems, methods, study);
  for (const SuiteProblem& problem : problems) AddProblem(problem, context.folder.extracted, study);
  IdentifyCells(study);
  DescribePythonProblems(study);
  for (std::size_t k = 0; k < problems.size(); ++k) CheckOwnStart(problems[k], study.problems[k]);
  std::ranges::move(DropUnusedColumns(study), std::back_inserter(suite.warnings));
  for (const SourceFile& file : study.files)
    suite.inputs.push_back(context.folder.Locate(file.name));
  return suite;
}

std::vector<BuiltInSuite> BuiltInSuites() {
  std::vector<BuiltInSuite> suites;
  for (const EmbeddedFile& file : SuiteFiles()) {
    const SuiteValue root = ParseToml(file.text, std::string(file.path));
    suites.push_back({root.Find("name")->Text(), root.Find("description")->Text(), file.text});
  }
  return suites;
}

Suite LoadSuite(const std::string& name, const Registry& registry) {
  std::error_code ignored;
  // A folder named `paper` is likely to be that suite's report.
  const bool is_file =
      std::filesystem::exists(name, ignored) && !std::filesystem::is_directory(name, ignored);
  if (is_file || name.find_first_of("./") != std::string::npos) {
    const std::string bytes = ReadFile(name, std::uint64_t{16} << 20U);
    return ParseSuite(DecodeText(bytes, name, {.option = ""}), name, registry);
  }
  std::vector<std::string> names;
  for (const BuiltInSuite& suite : BuiltInSuites()) {
    if (suite.name == name) return ParseSuite(suite.text, name, registry);
    names.push_back(suite.name);
  }
  throw InputError(UnknownName("suite", name, names));
}

}  // namespace qdlab
