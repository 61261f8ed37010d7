#include "qdlab/plots/output/report_folder.h"

#include <fmt/format.h>

#include <algorithm>

#include "qdlab/support/file.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLedgerFile = ".qdlab-files";
constexpr std::uint64_t kLargestLedger = std::uint64_t{1} << 28U;
constexpr std::string_view kLedgerHeading =
    "# The files that 'qdlab report' wrote here. It replaces or removes only those that still "
    "match.\n";

}  // namespace

std::vector<std::string> PublishReport(const Staging& staging, const Permission& permission) {
  const fs::path folder = staging.path().parent_path();
  const fs::path list = folder / kLedgerFile;
  std::error_code absent;
  Ledger old = fs::exists(list, absent) ? ParseLedger(ReadFile(list, kLargestLedger)) : Ledger();
  Ledger fresh = staging.Contents();
  std::vector<std::string> names = NamesIn(fresh);
  // The page comes last, so that all that it links to is there.
  std::stable_partition(names.begin(), names.end(),
                        [](const std::string& name) { return name != "index.html"; });
  const std::vector<fs::path> places = ClaimOutputs(folder, names, UnlessIn(old), permission);
  std::vector<std::string> warnings;
  std::vector<fs::path> stale;
  for (const auto& [name, hashes] : old) {
    const fs::path path = folder / name;
    if (fresh.contains(name) || !fs::exists(path)) continue;
    if (permission.IsInput(path)) {
      fresh[name] = hashes;
    } else if (UnlessIn(old)(path).empty()) {
      stale.push_back(path);
    } else {
      warnings.push_back(fmt::format(
          "{} is no part of this report, but stays, since it was edited.", path.string()));
    }
  }

  const SignalsHeld held;
  // Should the command be killed from here on, the next one knows both old and new files as its
  // own.
  for (const auto& [name, hashes] : fresh) old[name].insert(hashes.begin(), hashes.end());
  WriteFile(list, std::string(kLedgerHeading) + LedgerText(old));
  for (std::size_t k = 0; k < names.size(); ++k) staging.Publish(names[k], places[k]);
  for (const fs::path& path : stale) fs::remove(path);
  WriteFile(list, std::string(kLedgerHeading) + LedgerText(fresh));
  return warnings;
}

}  // namespace qdlab
