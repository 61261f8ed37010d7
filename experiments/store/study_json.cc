#include "qdlab/experiments/store/study_json.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "qdlab/experiments/outside/code_files.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

using Json = nlohmann::json;

constexpr std::array<std::string_view, 4> kOriginNames = {"registry", "model", "data", "python"};

constexpr std::array<std::string_view, 4> kOutsideKindNames = {"none", "python", "scipy",
                                                               "command"};

constexpr std::array<std::string_view, 4> kRoleNames = {"defining", "named", "opened", "former"};

const auto& NamesOf(CodeFile::Role /*any*/) { return kRoleNames; }
const auto& NamesOf(ProblemCase::Origin /*any*/) { return kOriginNames; }
const auto& NamesOf(OutsideMethod::Kind /*any*/) { return kOutsideKindNames; }

// Marks a key that files of an earlier format lack. Its field then keeps its default.
struct Optional {
  const char* key;
};

// Each Fields lists a struct's keys once, for writing and for reading.
void Fields(ShownSetting& setting, auto& visit) {
  visit("name", setting.name);
  visit("text", setting.text);
  visit("value", setting.value);
}

void Fields(ProblemIdentity& identity, auto& visit) {
  visit("content", identity.content);
  visit("seed", identity.seed);
}

void Fields(CodeFile& file, auto& visit) {
  visit("name", file.name);
  visit("role", file.role);
  visit("hash", file.hash);
  visit("file", file.file);
  visit("executable", file.executable);
}

void Fields(OutsideMethod& outside, auto& visit) {
  visit("kind", outside.kind);
  visit("entry", outside.entry);
  visit("command", outside.command);
  visit("files", outside.files);
  visit("options", outside.options);
  visit("content", outside.content);
  visit("folder", outside.folder);
  visit("timeout", outside.timeout);
}

void Fields(Design& design, auto& visit) {
  visit("together", design.together);
  visit("instances", design.instances);
  visit("starts", design.starts);
  visit("repeats", design.repeats);
}

void Fields(Budget& budget, auto& visit) {
  visit("iterations", budget.iterations);
  visit("qps", budget.qps);
  visit("evals", budget.evals);
  visit("seconds", budget.seconds);
  visit(Optional{"own"}, budget.own);
}

void Fields(Storage& storage, auto& visit) {
  visit("points", storage.points);
  visit("histories", storage.histories);
  visit("history_limit", storage.history_limit);
}

void Fields(GridPoint& point, auto& visit) {
  visit("label", point.label);
  visit("group", point.group);
  visit("name", point.name);
  visit("version", point.version);
  visit("settings", point.settings);
  visit(Optional{"shown"}, point.shown);
  visit(Optional{"words"}, point.words);
  visit(Optional{"unkeyed"}, point.unkeyed);
  visit(Optional{"outside"}, point.outside);
}

void Fields(ProblemCase& problem, auto& visit) {
  Fields(static_cast<GridPoint&>(problem), visit);
  visit("study", problem.study);
  visit("class", problem.problem_class);
  visit("origin", problem.origin);
  visit("file", problem.file);
  visit("fit", problem.fit);
  visit("defaults", problem.defaults);
  visit("variables", problem.variables);
  visit("maximize", problem.maximize);
  visit("seeded", problem.seeded);
  visit("design", problem.design);
  visit("random_start", problem.random_start);
  visit("start_radius", problem.start_radius);
  visit("x0", problem.x0);
  visit("target", problem.target);
  visit("budget", problem.budget);
  visit(Optional{"id"}, problem.id);
  visit(Optional{"dat"}, problem.dat);
  visit(Optional{"more_files"}, problem.more_files);
  visit(Optional{"inherited"}, problem.inherited);
  visit(Optional{"fingerprint"}, problem.fingerprint);
  visit(Optional{"encoding"}, problem.encoding);
  visit(Optional{"recordings"}, problem.recordings);
  visit(Optional{"transform"}, problem.transform);
}

void Fields(MethodCase& method, auto& visit) {
  Fields(static_cast<GridPoint&>(method), visit);
  visit("randomized", method.randomized);
  visit("counts_qps", method.counts_qps);
  visit("reproducible", method.reproducible);
  visit(Optional{"restart"}, method.restart);
  visit(Optional{"place"}, method.place);
  visit(Optional{"own_counts"}, method.own_counts);
}

void Fields(Cell& cell, auto& visit) {
  visit("problem", cell.problem);
  visit("method", cell.method);
}

void Fields(SourceFile& file, auto& visit) { visit("name", file.name); }

void Fields(Study& study, auto& visit) {
  visit("name", study.name);
  visit("description", study.description);
  visit("seed", study.seed);
  visit("storage", study.storage);
  visit("files", study.files);
  visit("problems", study.problems);
  visit("methods", study.methods);
  visit("cells", study.cells);
}

template <typename T>
concept JsonScalar = std::is_integral_v<T> || std::is_same_v<T, std::string>;

const char* JsonKey(const char* key) { return key; }
const char* JsonKey(Optional optional) { return optional.key; }

template <typename T>
Json ToJson(const T& value) {
  Json json;
  if constexpr (JsonScalar<T>) {
    json = value;
  } else if constexpr (std::is_same_v<T, double>) {
    // JSON has no infinity.
    json = std::isinf(value) ? Json(value > 0 ? "inf" : "-inf") : Json(value);
  } else if constexpr (requires { value.has_value(); }) {
    if (value) json = ToJson(*value);
  } else if constexpr (std::is_enum_v<T>) {
    json = NamesOf(value).at(static_cast<std::size_t>(value));
  } else if constexpr (requires { typename T::mapped_type; }) {
    json = Json::object();
    for (const auto& [key, entry] : value) json[key] = ToJson(entry);
  } else if constexpr (requires { typename T::value_type; }) {
    json = Json::array();
    for (const auto& entry : value) json.push_back(ToJson(entry));
  } else {
    const auto write = [&](auto key, const auto& field) { json[JsonKey(key)] = ToJson(field); };
    Fields(const_cast<T&>(value), write);
  }
  return json;
}

void RequireConsistent(bool condition) {
  if (!condition) throw std::invalid_argument("inconsistent study");
}

template <typename T>
void FromJson(const Json& json, T& value) {
  if constexpr (JsonScalar<T>) {
    RequireConsistent(!json.is_number_float());
    json.get_to(value);
  } else if constexpr (std::is_same_v<T, double>) {
    value = json == "inf" ? kInfinity : json == "-inf" ? -kInfinity : json.get<double>();
  } else if constexpr (requires { value.has_value(); }) {
    if (!json.is_null()) FromJson(json, value.emplace());
  } else if constexpr (std::is_enum_v<T>) {
    const auto& names = NamesOf(value);
    const auto found = std::ranges::find(names, json.get<std::string>());
    RequireConsistent(found != names.end());
    value = static_cast<T>(found - names.begin());
  } else if constexpr (requires { typename T::mapped_type; }) {
    for (const auto& entry : json.items()) FromJson(entry.value(), value[entry.key()]);
  } else if constexpr (std::is_same_v<T, Names>) {
    for (const Json& entry : json) value.insert(entry.get<std::string>());
  } else if constexpr (requires { typename T::value_type; }) {
    for (const Json& entry : json) FromJson(entry, value.emplace_back());
  } else {
    if constexpr (std::is_same_v<T, CodeFile>) {
      // Format 2 has only the index: see CompleteCodeFiles.
      if (json.is_number()) return FromJson(json, value.file);
    }
    const auto read = [&]<typename Key>(Key key, auto& field) {
      if (std::is_same_v<Key, Optional> && !json.contains(JsonKey(key))) return;
      FromJson(json.at(JsonKey(key)), field);
    };
    Fields(value, read);
  }
}

// Format 1 has only the label, in which each shown setting follows the group as " name=text".
void RecoverShownSettings(GridPoint& entry) {
  if (!entry.shown.empty() || !entry.label.starts_with(entry.group + ' ')) return;
  for (const std::string& part : Split(entry.label.substr(entry.group.size() + 1), ' ')) {
    const std::vector<std::string> sides = Split(part, '=');
    const auto setting = entry.settings.find(sides.front());
    if (setting == entry.settings.end()) continue;
    entry.shown.push_back({sides.front(), sides.back(), setting->second});
  }
}

// In format 2 all of an outside method's files are defining ones, and all are stored.
void CompleteCodeFiles(const Study& study, OutsideMethod& code) {
  for (CodeFile& file : code.files) {
    if (!file.name.empty()) continue;
    file.name = study.files[file.file].name;
    file.hash = HashSource(study.files[file.file].bytes);
    file.executable = !code.command.empty() && std::filesystem::path(code.command[0]).filename() ==
                                                   std::filesystem::path(file.name).filename();
  }
}

// Everything that is used as an index or a size.
void RequireConsistent(const Study& study) {
  const auto require_files = [&](const std::vector<int>& files) {
    for (const int file : files) RequireConsistent(file >= 0 && file < std::ssize(study.files));
  };
  for (const OutsideMethod* code : OutsideCodeOf(study)) {
    for (const CodeFile& file : code->files) {
      RequireConsistent(file.file >= (file.name.empty() ? 0 : -1) &&
                        file.file < std::ssize(study.files));
    }
    RequireConsistent(code->kind != OutsideMethod::Kind::kCommand || !code->command.empty());
  }
  for (const ProblemCase& problem : study.problems) {
    const Design& design = problem.design;
    RequireConsistent(problem.file >= -1 && problem.file < std::ssize(study.files));
    require_files(problem.more_files);
    for (const auto& recording : problem.recordings) require_files({recording.second});
    RequireConsistent(problem.variables >= 0);
    std::int64_t product = 1;
    for (const std::int64_t count : {design.instances, design.starts, design.repeats}) {
      RequireConsistent(count >= 1 && count <= kMaxRuns / product);
      if (!design.together) product *= count;
    }
  }
  std::int64_t runs = 0;
  for (const Cell& cell : study.cells) {
    RequireConsistent(cell.problem >= 0 && cell.problem < std::ssize(study.problems));
    RequireConsistent(cell.method >= 0 && cell.method < std::ssize(study.methods));
    runs += study.problems[cell.problem].design.replicates();
  }
  RequireConsistent(runs >= 1 && runs <= kMaxRuns && study.storage.history_limit >= 2);
}

}  // namespace

std::string StudyToJson(const Study& study) {
  return ToJson(study).dump(-1, ' ', false, Json::error_handler_t::replace);
}

Study StudyFromJson(std::string_view text, const std::function<std::string(int)>& read_file) {
  Study study;
  try {
    FromJson(Json::parse(text), study);
  } catch (const Json::exception& error) {
    throw std::invalid_argument(error.what());
  }
  RequireConsistent(study);
  for (int k = 0; k < std::ssize(study.files); ++k) study.files[k].bytes = read_file(k);
  for (OutsideMethod* code : OutsideCodeOf(study)) CompleteCodeFiles(study, *code);
  for (MethodCase& method : study.methods) RecoverShownSettings(method);
  for (ProblemCase& problem : study.problems) {
    RecoverShownSettings(problem);
    Identify(study, problem);
  }
  IdentifyCells(study);
  return study;
}

}  // namespace qdlab
