#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "qdlab/cli/command.h"
#include "qdlab/cli/commands/folder_output.h"
#include "qdlab/experiments/outside/code_files.h"
#include "qdlab/experiments/store/extract.h"
#include "qdlab/experiments/store/run_source.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// What would make this program's runs differ from the stored ones, or is not in the folder.
std::set<std::string> ExtractionCaveats(const Study& study, const Registry& registry) {
  std::set<std::string> caveats;
  for (const ProblemCase& problem : study.problems) {
    if (problem.outside) {
      caveats.insert(
          fmt::format("`run` will run the code of the Python problem '{}'", problem.group));
    }
    if (problem.origin != ProblemCase::Origin::kRegistry) continue;
    const auto now = std::ranges::find(registry.families(), problem.name, &Family::name);
    const std::string text = problem.file < 0 ? "" : study.files[problem.file].bytes;
    if (now == registry.families().end() || now->version != problem.version || now->text != text) {
      caveats.insert(
          fmt::format("this program lacks the stored version of the problem '{}'", problem.name));
    }
  }
  for (const MethodCase& method : study.methods) {
    const auto now = std::ranges::find(registry.methods(), method.name, &Method::name);
    if (method.outside) {
      caveats.insert(
          fmt::format("`run` will run the code of the outside method '{}'", method.group));
    } else if (now == registry.methods().end() || now->version != method.version) {
      caveats.insert(fmt::format("this program lacks version {} of the method '{}'", method.version,
                                 method.name));
    }
  }
  for (const OutsideMethod* code : OutsideCodeOf(study)) {
    for (const CodeFile& file : code->files) {
      if (file.file < 0 && file.hash != 0 && file.role != CodeFile::Role::kFormer) {
        caveats.insert("the result does not hold " + file.name);
      }
    }
  }
  return caveats;
}

void Extract(const Arguments& arguments, const Registry& registry) {
  const std::filesystem::path folder = arguments.Required("output");
  const RunSource source(arguments.operands[0], kTableOnly);
  const std::vector<ExtractedFile> files = ExtractStudy(source.header().study);
  WriteIntoFolder(folder, files, {arguments.Has("force"), {arguments.operands[0]}});
  for (const std::string& caveat : ExtractionCaveats(source.header().study, registry)) {
    Warn(Printable(caveat));
  }
}

}  // namespace

Command ExtractCommand() {
  return {
      .name = "extract",
      .summary = "write out the suite, models and data that a result file holds",
      .operands = "FILE.h5 -o DIR",
      .description =
          "Writes DIR/suite.toml with every file that it reads, so that `run` makes the same "
          "result again, or a variation of it. It runs nothing, and writes nothing outside DIR.",
      .flags = {{"output", "DIR", "the folder to write to", 'o'},
                {"force", "", "replace files in DIR that differ"}},
      .examples = {"extract theirs.h5 -o theirs"},
      .run = Extract};
}

}  // namespace qdlab
