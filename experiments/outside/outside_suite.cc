#include "qdlab/experiments/outside/outside_suite.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "qdlab/core/error.h"
#include "qdlab/experiments/outside/code_files.h"
#include "qdlab/experiments/outside/spawn.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Every other key of the table is an option of the method.
constexpr std::array<std::string_view, 9> kHarnessKeys = {
    "python", "scipy", "command", "label", "study", "restart", "sources", "timeout", "version"};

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
void SetOption(const SuiteValue& value, bool shown, MethodCase& method) {
  using enum SuiteValue::Type;
  const std::string json = method.outside.options[value.key] = JsonOfOption(value);
  AddNamedFiles(value, method.outside);
  const bool number = value.type == kInteger || value.type == kReal || value.type == kBoolean;
  const std::string text = number ? value.text : Printable(value.type == kText ? value.text : json);
  method.settings[value.key] = number ? value.number : 0;
  if (!number) method.words[value.key] = text;
  if (shown) method.shown.push_back({value.key, text, method.settings[value.key]});
}

std::vector<MethodCase> ExpandOptions(const std::vector<SuiteValue>& options, bool labelled,
                                      const MethodCase& common) {
  std::vector<MethodCase> cases = {common};
  // A table's keys arrive in alphabetical order.
  for (const SuiteValue& option : options) {
    CheckOptionName(option, common.outside.kind);
    const std::vector<SuiteValue> values = option.Each();
    if (std::ssize(cases) * std::ssize(values) > kMaxCells) {
      option.Fail(fmt::format("this grid has more than the limit of {} points", kMaxCells));
    }
    const bool shown = option.type == SuiteValue::Type::kList || !labelled;
    std::set<std::string> seen;
    std::vector<MethodCase> extended;
    for (const SuiteValue& value : values) {
      if (!seen.insert(JsonOfOption(value)).second) {
        value.Fail("'" + option.key + "' lists a value twice");
      }
      for (const MethodCase& method : cases) SetOption(value, shown, extended.emplace_back(method));
    }
    cases = std::move(extended);
  }
  for (MethodCase& method : cases) {
    method.label = LabelOf(method.group, method.shown);
    method.outside.content = Hasher(method.outside.content, method.outside.options).value();
  }
  return cases;
}

// Reads what defines a method apart from its options.
class DefinitionReader {
 public:
  DefinitionReader(const SuiteValue& table, const std::filesystem::path& folder,
                   std::vector<SourceFile>& files)
      : table_(table),
        folder_(std::filesystem::absolute(folder / ".").lexically_normal()),
        files_(files) {}

  MethodCase Read() { return Read(Definition()); }

  MethodCase Read(const SuiteValue& definition) {
    method_.counts_qps = false;
    method_.reproducible = false;
    method_.outside.folder = folder_;
    if (definition.key == "python") ReadPython(definition);
    if (definition.key == "scipy") ReadScipy(definition);
    if (definition.key == "command") ReadCommand(definition);
    // The prefix keeps it apart from a built-in method of the same name.
    method_.name = definition.key + ':' + method_.group;
    method_.outside.content = Hasher(code_.value(), definition.key, method_.outside.entry).value();
    if (const SuiteValue* label = table_.Find("label")) method_.group = label->Text();
    if (const SuiteValue* version = table_.Find("version")) {
      method_.version = static_cast<int>(version->Integer(1, std::numeric_limits<int>::max()));
    }
    if (const SuiteValue* timeout = table_.Find("timeout")) {
      method_.outside.timeout = timeout->Number(kShortestTimeout, kInfinity);
    }
    return method_;
  }

 private:
  [[nodiscard]] const SuiteValue& Definition() const {
    std::vector<const SuiteValue*> given;
    for (const std::string_view key : {"python", "scipy", "command"}) {
      if (const SuiteValue* value = table_.Find(key)) given.push_back(value);
    }
    if (given.size() > 1) {
      given[1]->Fail(fmt::format("give '{}' or '{}', not both", given[0]->key, given[1]->key));
    }
    return *given.at(0);
  }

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
      try {
        const std::string name = path.lexically_normal().lexically_proximate(folder_);
        LoadedFile loaded = LoadCodeFile("", path, CodeFile::Role::kDefining);
        loaded.facts.name = name;
        if (loaded.bytes) loaded.facts.file = InternFile({name, std::move(*loaded.bytes)}, files_);
        code_.Add(loaded.facts.hash);
        method_.outside.files.push_back(loaded.facts);
      } catch (const InputError& error) {
        blamed.Fail(error.what());
      }
    }
  }

  void ReadPython(const SuiteValue& definition) {
    const std::string& text = definition.Text();
    const std::size_t colon = text.rfind(':');
    if (colon == std::string::npos || colon == 0 || colon + 1 == text.size()) {
      definition.Expected(R"(a file and a function in it, such as "mine.py:descend")");
    }
    method_.outside.kind = OutsideMethod::Kind::kPython;
    method_.group = method_.outside.entry = text.substr(colon + 1);
    std::vector<std::filesystem::path> paths = ListedSources();
    paths.insert(paths.begin(), folder_ / text.substr(0, colon));
    AddSources(definition, paths);
    const int main = method_.outside.files[0].file;
    if (main < 0 || files_[main].bytes.find('\0') != std::string::npos) {
      definition.Fail(fmt::format("'{}' is not a Python text; if it is UTF-16, save it as UTF-8",
                                  Printable(text.substr(0, colon))));
    }
  }

  void ReadScipy(const SuiteValue& definition) {
    method_.outside.kind = OutsideMethod::Kind::kScipy;
    method_.group = method_.outside.entry = definition.Text();
    method_.randomized = false;
    AddSources(definition, ListedSources());
  }

  void ReadCommand(const SuiteValue& definition) {
    if (definition.type != SuiteValue::Type::kList || definition.items.empty()) {
      definition.Expected(
          R"(a list of words, such as ["./solver", "--quiet"], since no shell splits it)");
    }
    method_.outside.kind = OutsideMethod::Kind::kCommand;
    std::vector<std::string>& words = method_.outside.command;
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
    method_.group = program->filename();
    bool has_script = false;
    for (std::size_t k = 1; k < words.size(); ++k) {
      const std::filesystem::path script = folder_ / words[k];
      std::error_code ignored;
      if (std::ranges::count(kScriptEndings, script.extension().native()) > 0 &&
          std::filesystem::is_regular_file(script, ignored)) {
        has_script = true;
        method_.group = script.stem();
        AddSources(definition, {script});
      }
    }
    // A program on the PATH, like an interpreter at an absolute path, is installed software, whose
    // bytes differ between the machines that share a study.
    const bool installed =
        words[0].find('/') == std::string::npos || (words[0].starts_with('/') && has_script);
    if (!installed) AddSources(definition, {*program});
    AddSources(definition, ListedSources());
    for (std::size_t k = 1; k < words.size(); ++k) AddNamedFile(words[k], method_.outside);
  }

  const SuiteValue& table_;
  const std::filesystem::path folder_;
  std::vector<SourceFile>& files_;
  MethodCase method_;
  Hasher code_;
};

}  // namespace

bool NamesOutsideMethod(const SuiteValue& table) {
  return table.Find("python") || table.Find("scipy") || table.Find("command");
}

std::vector<MethodCase> ReadOutsideMethod(const SuiteValue& table,
                                          const std::filesystem::path& folder,
                                          std::vector<SourceFile>& files) {
  if (const SuiteValue* name = table.Find("name")) {
    name->Fail("an outside method takes a 'label', not a 'name'");
  }
  std::vector<SuiteValue> options = table.items;
  std::erase_if(options, [](const SuiteValue& item) {
    return std::ranges::count(kHarnessKeys, item.key) > 0;
  });
  return ExpandOptions(options, table.Find("label") != nullptr,
                       DefinitionReader(table, folder, files).Read());
}

std::vector<MethodCase> ReadPythonProblem(const SuiteValue& table, const SuiteValue& function,
                                          const std::filesystem::path& folder,
                                          std::vector<SourceFile>& files) {
  const SuiteValue* const set = table.Find("set");
  if (set != nullptr && set->type != SuiteValue::Type::kTable) {
    set->Expected("a table, such as { n = 10 }");
  }
  return ExpandOptions(set != nullptr ? set->items : std::vector<SuiteValue>(),
                       table.Find("label") != nullptr,
                       DefinitionReader(table, folder, files).Read(function));
}

}  // namespace qdlab
