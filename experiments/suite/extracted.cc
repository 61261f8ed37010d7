#include "qdlab/experiments/suite/extracted.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace qdlab {
namespace {

constexpr std::string_view kExtractedComment =
    "# qdlab extract added this table, so that the suite gives the stored runs again.";

std::uint64_t ReadHexadecimal(const SuiteValue& value) {
  const std::string& text = value.Text();
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, 16);
  if (error != std::errc() || end != text.data() + text.size()) {
    value.Expected("up to 16 hexadecimal digits");
  }
  return number;
}

std::string TomlString(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool escaped = c == '"' || c == '\\' || byte < ' ' || c == '\x7F';
    quoted += escaped ? fmt::format("\\u{:04X}", byte) : std::string(1, c);
  }
  return quoted + '"';
}

// Drops the lines of [extracted] and its parts, from its heading up to the next heading of another
// table.
std::string WithoutExtracted(std::string_view text) {
  std::string kept;
  for (bool inside = false; !text.empty();) {
    const std::string_view line = text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1);
    text.remove_prefix(line.size());
    const std::string_view words =
        line.substr(std::min(line.find_first_not_of(" \t"), line.size()));
    if (words.starts_with('[')) inside = words.starts_with("[extracted");
    if (!inside && !line.starts_with(kExtractedComment)) kept += line;
  }
  return kept;
}

}  // namespace

Extracted ReadExtracted(const SuiteValue& root) {
  Extracted extracted;
  const SuiteValue* table = root.Find("extracted");
  if (table == nullptr) return extracted;
  table->AllowKeys({"folder", "files", "draws", "as_in_release_2"});
  if (const SuiteValue* old = table->Find("as_in_release_2")) {
    if (old->type != SuiteValue::Type::kBoolean) old->Expected("true or false");
    extracted.as_in_release_2 = old->number != 0;
  }
  extracted.folder = table->TextOr("folder", "");
  if (const SuiteValue* files = table->Find("files")) {
    for (const SuiteValue& file : files->Entries()) extracted.files[file.key] = file.Text();
  }
  if (const SuiteValue* draws = table->Find("draws")) {
    for (const SuiteValue& entry : draws->Entries()) {
      const std::vector<SuiteValue> pair = entry.Each();
      if (pair.size() != 2) entry.Expected("a list of two hashes");
      extracted.draws[entry.key] = {ReadHexadecimal(pair[0]), ReadHexadecimal(pair[1])};
    }
  }
  return extracted;
}

std::string WithExtracted(std::string_view text, const Extracted& extracted) {
  std::string suite = WithoutExtracted(text);
  std::string keys = extracted.as_in_release_2 ? "as_in_release_2 = true\n" : "";
  if (!extracted.folder.empty()) keys += "folder = " + TomlString(extracted.folder) + '\n';
  if (keys.empty() && extracted.files.empty() && extracted.draws.empty()) return suite;
  while (!suite.ends_with("\n\n")) suite += '\n';
  suite += std::string(kExtractedComment) + '\n';
  if (!keys.empty()) suite += "[extracted]\n" + keys;
  if (!extracted.files.empty()) suite += "[extracted.files]\n";
  for (const auto& [name, place] : extracted.files) {
    suite += fmt::format("{} = {}\n", TomlString(name), TomlString(place));
  }
  if (!extracted.draws.empty()) suite += "[extracted.draws]\n";
  for (const auto& [name, identity] : extracted.draws) {
    suite +=
        fmt::format("{} = [\"{:016x}\", \"{:016x}\"]\n", name, identity.content, identity.seed);
  }
  return suite;
}

std::filesystem::path SuiteFolder::Locate(const std::string& name) const {
  const auto moved = extracted.files.find(name);
  return moved == extracted.files.end() ? Base() / name : path / moved->second;
}

}  // namespace qdlab
