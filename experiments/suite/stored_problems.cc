#include "qdlab/experiments/suite/stored_problems.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <tuple>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/experiments/outside/code_files.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/fit/family.h"
#include "qdlab/support/encoding.h"
#include "qdlab/support/text.h"
#include "qdlab/testproblems/model_family.h"

namespace qdlab {
namespace {

FitRequest StoredRequest(const FitKeys& keys) {
  return {.texts = keys, .style = OptionStyle::kKey};
}

Model StoredModel(const Study& study, const ProblemCase& problem) {
  const auto read = [&](const std::string& name) {
    for (const int k : problem.more_files) {
      if (study.files[k].name == name) return study.files[k].bytes;
    }
    throw InputError("the result does not hold the file " + Printable(name));
  };
  const SourceFile& file = study.files[problem.file];
  ModelInputs inputs = {problem.dat, read, problem.encoding};
  inputs.as_in_release_2 = !problem.fingerprint;
  if (inputs.as_in_release_2 && inputs.encoding.empty()) {
    inputs.encoding = EncodingInRelease2(file.bytes);
    for (const int k : problem.more_files) {
      if (inputs.encoding.empty()) inputs.encoding = EncodingInRelease2(study.files[k].bytes);
    }
  }
  return {file.name, file.bytes, inputs};
}

std::optional<Model> ModelOfRelease2(const Study& study, const ProblemCase& problem) {
  if (problem.origin != ProblemCase::Origin::kModelFile || problem.fingerprint) return std::nullopt;
  try {
    return StoredModel(study, problem);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

Family DataFileFamily(const SourceFile& file, const FitRequest& request,
                      std::vector<std::string>* warnings) {
  DataFamily data = MakeDataFamily(file.name, file.bytes, request);
  if (warnings != nullptr) {
    warnings->insert(warnings->end(), data.warnings.begin(), data.warnings.end());
  }
  Family family;
  family.problem_class = "fit";
  family.version = kDataFamilyVersion;
  family.parameters = std::move(data.parameters);
  family.make = [make = std::move(data.make)](const Settings& given, const InstanceSeeds&) {
    return make(given);
  };
  return family;
}

Family StoredFamily(const Study& study, const ProblemCase& problem) {
  const SourceFile& file = study.files[problem.file];
  if (problem.origin == ProblemCase::Origin::kDataFile) {
    return DataFileFamily(file, StoredRequest(problem.fit));
  }
  return ModelFamily(file.name, file.bytes, StoredModel(study, problem));
}

std::string EncodingInRelease2(const std::string& bytes) {
  try {
    static_cast<void>(DecodeText(bytes, ""));
    return {};
  } catch (const InputError&) {
    return "latin1";
  }
}

std::string ChangedMeaning(const Study& study, const ProblemCase& problem) {
  const std::optional<Model> model = ModelOfRelease2(study, problem);
  return model && !model->changed_meanings().empty() ? model->changed_meanings()[0] : "";
}

Study WithFingerprints(Study study) {
  for (ProblemCase& problem : study.problems) {
    const std::optional<Model> model = ModelOfRelease2(study, problem);
    if (model && model->changed_meanings().empty()) problem.fingerprint = model->fingerprint();
  }
  return study;
}

std::uint64_t TableFingerprint(const SourceFile& table, const ProblemCase& problem) {
  const TableUse use = UseOfTable(table.name, table.bytes, StoredRequest(problem.fit));
  return HashSource(ReduceTable(table.bytes, {&use, 1}).value_or(table.bytes));
}

std::vector<std::string> DropUnusedColumns(Study& study) {
  std::map<int, std::vector<TableUse>> uses;  // By file.
  std::set<int> read_whole;
  // The points of a grid read their files alike.
  std::set<std::tuple<int, std::vector<int>, std::string, FitKeys>> seen;
  for (const ProblemCase& problem : study.problems) {
    if (!problem.fingerprint) {
      read_whole.insert(problem.more_files.begin(), problem.more_files.end());
      continue;
    }
    if (!seen.emplace(problem.file, problem.more_files, problem.encoding, problem.fit).second)
      continue;
    if (problem.origin == ProblemCase::Origin::kDataFile) {
      const SourceFile& table = study.files[problem.file];
      uses[problem.file].push_back(UseOfTable(table.name, table.bytes, StoredRequest(problem.fit)));
    }
    if (problem.more_files.empty()) continue;
    const Model model = StoredModel(study, problem);
    for (const int k : problem.more_files) {
      const std::vector<TableUse> own = model.TableUses(study.files[k].name);
      if (own.empty()) read_whole.insert(k);  // As data, or as a part of the model.
      for (const TableUse& use : own) uses[k].push_back(use);
    }
  }
  for (const OutsideMethod* code : OutsideCodeOf(std::as_const(study))) {
    for (const CodeFile& file : code->files) read_whole.insert(file.file);
  }
  std::vector<std::string> warnings;
  for (const auto& [index, its_uses] : uses) {
    if (read_whole.contains(index)) continue;
    SourceFile& table = study.files[index];
    if (std::optional<std::string> reduced = ReduceTable(table.bytes, its_uses)) {
      table.bytes = std::move(*reduced);
    } else {
      warnings.push_back(Printable(table.name) +
                         " is stored whole, with any columns that nothing reads");
    }
  }
  return warnings;
}

}  // namespace qdlab
