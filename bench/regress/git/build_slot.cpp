#include "bench/regress/git/build_slot.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "io/outputs/output_file.hpp"
#include "io/text/json_schema.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

constexpr int build_record_format = 1;
constexpr const char* build_record_name = "sphbench-build.json";
// Long enough to outlast a holiday.
constexpr std::chrono::days unused_lifetime{30};

struct BuildRecord {
  fs::path folder;
  std::string key, commit;
  fs::file_time_type used;
};

/// Nothing for a folder that is not ours, or is of a later format.
std::optional<BuildRecord> record_in(const fs::path& folder) {
  std::error_code unreadable;
  const fs::file_time_type used = fs::last_write_time(folder / build_record_name, unreadable);
  if (unreadable) return std::nullopt;
  auto json = nlohmann::json::parse(std::ifstream(folder / build_record_name), nullptr, false);
  if (!json.is_object() || json["format"] != build_record_format || !json["key"].is_string() ||
      !json["commit"].is_string())
    return std::nullopt;
  return BuildRecord{folder, json["key"], json["commit"], used};
}

/// Those without a build first, and then the least recently used.
std::vector<BuildRecord> records_in(const fs::path& cache) {
  std::vector<BuildRecord> records;
  for (const fs::directory_entry& entry : fs::directory_iterator(cache)) {
    if (const std::optional<BuildRecord> record = record_in(entry.path()))
      records.push_back(*record);
  }
  std::sort(records.begin(), records.end(), [](const BuildRecord& a, const BuildRecord& b) {
    return std::pair(!a.commit.empty(), a.used) < std::pair(!b.commit.empty(), b.used);
  });
  return records;
}

}  // namespace

BuildSlot::BuildSlot(fs::path folder, std::string key)
    : folder_(std::move(folder)),
      key_(std::move(key)),
      lock_(open((folder_ / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644)),
      is_locked_(lock_ >= 0 && flock(lock_, LOCK_EX | LOCK_NB) == 0) {}

BuildSlot::~BuildSlot() {
  close(lock_);
}

void BuildSlot::record(const std::string& commit) const {
  write_file(folder_ / build_record_name,
             on_one_line({{"format", build_record_format}, {"key", key_}, {"commit", commit}}));
}

std::unique_ptr<BuildSlot> BuildSlot::holding(const fs::path& cache, const std::string& key,
                                              const std::string& commit) {
  for (const BuildRecord& record : records_in(cache)) {
    if (record.key != key || record.commit != commit) continue;
    auto slot = std::make_unique<BuildSlot>(record.folder, key);
    // Another run may have taken it for another commit meanwhile.
    const std::optional<BuildRecord> now = record_in(record.folder);
    if (!slot->is_locked_ || !now || now->commit != commit) continue;
    slot->record(commit);
    return slot;
  }
  return nullptr;
}

std::unique_ptr<BuildSlot> BuildSlot::spare(const fs::path& cache, const std::string& key,
                                            const std::string& commit) {
  std::vector<BuildRecord> records = records_in(cache);
  std::stable_partition(records.begin(), records.end(),
                        [&](const BuildRecord& r) { return r.commit.starts_with(commit); });
  for (const BuildRecord& record : records) {
    if (record.key != key) continue;
    auto slot = std::make_unique<BuildSlot>(record.folder, key);
    if (slot->is_locked_) return slot;
  }
  std::string name = (cache / "build-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr)
    throw std::system_error(errno, std::generic_category(), "cannot create " + name);
  return std::make_unique<BuildSlot>(name, key);
}

void BuildSlot::remove_stale(const fs::path& cache) {
  for (const BuildRecord& record : records_in(cache)) {
    if (fs::file_time_type::clock::now() - record.used < unused_lifetime) continue;
    const BuildSlot slot(record.folder, record.key);
    if (!slot.is_locked_) continue;
    slot.record("");
    std::error_code left_for_next_time;
    fs::remove_all(record.folder, left_for_next_time);
  }
}

}  // namespace sphbench
