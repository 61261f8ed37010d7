// The part of a suite that names outside code: its definition, its files and its options.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <nlohmann/json.hpp>

#include "qdlab/experiments/outside/code_files.h"
#include "qdlab/experiments/outside/spawn.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/experiments/suite/suite_entries.h"
#include "qdlab/experiments/suite/suite_grid.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// An argument that names a file with one of these endings is the command's script, which gives the
// method its name. Any other file might be an output, so it is left to the watch.
constexpr std::array<std::string_view, 11> kScriptEndings = {
    ".py", ".jl", ".m", ".R", ".r", ".sh", ".js", ".rb", ".pl", ".lua", ".jar"};

// Below this the harness could not tell a hang from a busy machine.
constexpr double kShortestTimeout = 0.1;

std::string JsonOfOption(const SuiteValue& value) {
  using enum SuiteValue::Type;
  std::vector<std::string> parts;
  switch (value.type) {
    case kText:
      return nlohmann::json(value.text).dump();
    case kInteger:
    case kBoolean:
      return value.text;
    case kReal:
      // Python, C and Fortran all read this spelling.
      if (std::isinf(value.Number())) return value.number > 0 ? "Infinity" : "-Infinity";
      return nlohmann::json(value.number).dump();
    case kList:
      for (const SuiteValue& item : value.items) parts.push_back(JsonOfOption(item));
      return '[' + Join(parts, ",") + ']';
    case kTable:
      for (const SuiteValue& item : value.items) {
        parts.push_back(nlohmann::json(item.key).dump() + ':' + JsonOfOption(item));
      }
      return '{' + Join(parts, ",") + '}';
    case kOther:
      break;
  }
  value.Expected("a number, true, false, text, a list or a table");
}

// An option's name is one word of the protocol, and the name of a column.
void CheckOptionName(const SuiteValue& option, OutsideMethod::Kind kind) {
  const std::string& name = option.key;
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  if (name.empty() || !std::ranges::all_of(name, plain)) {
    option.Fail(fmt::format("the option '{}' must be named with letters, digits, _ and -",
                            Printable(name)));
  }
  if (kind == OutsideMethod::Kind::kPython && (name == "x0" || name == "seed")) {
    option.Fail(fmt::format("the harness passes '{}' itself, so it cannot be an option", name));
  }
}

// Lists the file that a word of a command or the text of an option names, if there is one. The word
// may also be of the form --flag=FILE.
void AddNamedFile(const std::string& word, OutsideMethod& code) {
  for (const std::string& text : {word, word.substr(word.find('=') + 1)}) {
    const std::filesystem::path path =
        (std::filesystem::path(code.folder) / text).lexically_normal();
    const auto is_listed = [&](const CodeFile& file) {
      return (std::filesystem::path(code.folder) / file.name).lexically_normal() == path;
    };
    if (std::ranges::any_of(code.files, is_listed)) continue;
    if (const std::uint64_t hash = HashOnDisk(path); hash != 0) {
      code.files.push_back(
          {std::filesystem::path(text).lexically_normal(), CodeFile::Role::kNamed, hash});
    }
  }
}

void AddNamedFiles(const SuiteValue& value, OutsideMethod& code) {
  if (value.type == SuiteValue::Type::kText) AddNamedFile(value.text, code);
  for (const SuiteValue& item : value.items) AddNamedFiles(item, code);
}

// Numbers are settings as our own methods have them, so that reports can sweep over them. Any other
// value counts as a word.
ShownSetting SetOption(const SuiteValue& value, GridPoint& point) {
  using enum SuiteValue::Type;
  CheckOptionName(value, point.outside.kind);
  const std::string json = point.outside.options[value.key] = JsonOfOption(value);
  AddNamedFiles(value, point.outside);
  const bool number = value.type == kInteger || value.type == kReal || value.type == kBoolean;
  const std::string text = number ? value.text : Printable(value.type == kText ? value.text : json);
  if (!number) point.words[value.key] = text;
  return {value.key, text, point.settings[value.key] = number ? value.number : 0};
}

// Reads what defines a method apart from its options.
class DefinitionReader {
 public:
  DefinitionReader(const SuiteValue& table, const SuiteContext& context)
      : table_(table),
        folder_(std::filesystem::absolute(context.folder.Base() / ".").lexically_normal()),
        files_(context.suite.study.files) {}

  GridPoint Read(const SuiteValue& definition) {
    point_.outside.folder = folder_;
    if (definition.key == "python") ReadPython(definition);
    if (definition.key == "scipy") ReadScipy(definition);
    if (definition.key == "command") ReadCommand(definition);
    // The prefix keeps it apart from a built-in method of the same name.
    point_.name = definition.key + ':' + point_.group;
    point_.outside.content = Hasher(code_.value(), definition.key, point_.outside.entry).value();
    point_.label = point_.group = table_.TextOr("label", point_.group);
    if (const SuiteValue* version = table_.Find("version")) {
      point_.version = static_cast<int>(version->Integer(1, std::numeric_limits<int>::max()));
    }
    if (const SuiteValue* timeout = table_.Find("timeout")) {
      point_.outside.timeout = timeout->Number(kShortestTimeout, kInfinity);
    }
    return point_;
  }

 private:
  [[nodiscard]] std::vector<std::filesystem::path> ListedSources() const {
    std::vector<std::filesystem::path> paths;
    if (const SuiteValue* sources = table_.Find("sources")) {
      for (const SuiteValue& source : sources->Each()) paths.push_back(folder_ / source.Text());
    }
    return paths;
  }

  // Makes the file part of the key, and of the study unless it is too large.
  void AddSources(const SuiteValue& blamed, const std::vector<std::filesystem::path>& paths) {
    for (const std::filesystem::path& path : paths) {
      LoadedFile loaded =
          blamed.Blame([&] { return LoadCodeFile("", path, CodeFile::Role::kDefining); });
      CodeFile& facts = loaded.facts;
      facts.name = path.lexically_normal().lexically_proximate(folder_);
      if (loaded.bytes) facts.file = InternFile({facts.name, std::move(*loaded.bytes)}, files_);
      code_.Add(facts.hash);
      point_.outside.files.push_back(facts);
    }
  }

  void ReadPython(const SuiteValue& definition) {
    const std::string& text = definition.Text();
    const std::size_t colon = text.rfind(':');
    if (colon == std::string::npos || colon == 0 || colon + 1 == text.size()) {
      definition.Expected(R"(a file and a function in it, such as "mine.py:descend")");
    }
    point_.outside.kind = OutsideMethod::Kind::kPython;
    point_.group = point_.outside.entry = text.substr(colon + 1);
    std::vector<std::filesystem::path> paths = ListedSources();
    paths.insert(paths.begin(), folder_ / text.substr(0, colon));
    AddSources(definition, paths);
    const int main = point_.outside.files[0].file;
    if (main < 0 || files_[main].bytes.find('\0') != std::string::npos) {
      definition.Fail(fmt::format("'{}' is not a Python text; if it is UTF-16, save it as UTF-8",
                                  Printable(text.substr(0, colon))));
    }
  }

  void ReadScipy(const SuiteValue& definition) {
    point_.outside.kind = OutsideMethod::Kind::kScipy;
    point_.group = point_.outside.entry = definition.Text();
    AddSources(definition, ListedSources());
  }

  void ReadCommand(const SuiteValue& definition) {
    if (definition.type != SuiteValue::Type::kList || definition.items.empty()) {
      definition.Expected(
          R"(a list of words, such as ["./solver", "--quiet"], since no shell splits it)");
    }
    point_.outside.kind = OutsideMethod::Kind::kCommand;
    std::vector<std::string>& words = point_.outside.command;
    for (const SuiteValue& word : definition.items) {
      if (word.Text().find('\0') != std::string::npos) word.Fail("a word cannot hold a zero byte");
      code_.Add(words.emplace_back(word.text));
    }
    const std::optional<std::filesystem::path> program = FindProgram(words[0], folder_);
    if (!program) {
      definition.Fail(
          fmt::format("there is no executable file '{}' {}", Printable(words[0]),
                      words[0].find('/') == std::string::npos
                          ? "on the PATH; write ./ before one that lies beside the suite file"
                          : "relative to the suite file"));
    }
    point_.group = program->filename();
    bool has_script = false;
    for (std::size_t k = 1; k < words.size(); ++k) {
      const std::filesystem::path script = folder_ / words[k];
      std::error_code ignored;
      if (std::ranges::count(kScriptEndings, script.extension().native()) > 0 &&
          std::filesystem::is_regular_file(script, ignored)) {
        has_script = true;
        point_.group = script.stem();
        AddSources(definition, {script});
      }
    }
    // A program on the PATH, like an interpreter at an absolute path, is installed software, whose
    // bytes differ between the machines that share a study.
    const bool installed =
        words[0].find('/') == std::string::npos || (words[0].starts_with('/') && has_script);
    if (!installed) AddSources(definition, {*program});
    AddSources(definition, ListedSources());
    for (std::size_t k = 1; k < words.size(); ++k) AddNamedFile(words[k], point_.outside);
  }

  const SuiteValue& table_;
  const std::filesystem::path folder_;
  std::vector<SourceFile>& files_;
  GridPoint point_;
  Hasher code_;
};

}  // namespace

std::vector<GridPoint> ReadOutsideCode(const SuiteValue& table, const SuiteValue& definition,
                                       const std::vector<SuiteValue>& options,
                                       const SuiteContext& context) {
  std::vector<GridPoint> points = {DefinitionReader(table, context).Read(definition)};
  for (const SuiteValue& option : options)
    ExpandAxis(option, table.Find("label") != nullptr, points, SetOption);
  for (GridPoint& point : points) {
    point.outside.content = Hasher(point.outside.content, point.outside.options).value();
  }
  return points;
}

}  // namespace qdlab
